"""Results as a folder, a database and a workbook."""
import math
import sqlite3
import statistics
import zipfile
from contextlib import closing
from xml.etree import ElementTree

from fixtures import NO_CHANCE, ORCHARD, ScratchCase, contents, rows
from support import read_table

SHEET = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"


class FolderTest(ScratchCase):
    def test_layout(self):
        results = self.run_to("out", *NO_CHANCE)
        self.assertEqual(sorted(path.name for path in results.glob("*.csv")), ["Harvest.csv", "Lives.csv"])
        self.assertEqual((results / "Lives.csv").read_text(),
                         "expr_name,Dim0,expr_value\nExpr0,PLAIN,200\nExpr0,Coat,200\nExpr0,all,400\n"
                         "Expr1,PLAIN,30\nExpr1,Coat,30\nExpr1,all,30\n")

    def test_an_undefined_value_is_null(self):
        self.assertIn(["Expr1", "Coat", "null"], rows(self.run_to("out", "--set", "SimulationCases=1") / "Lives.csv"))

    def test_errors_follow_from_the_members_values(self):
        results = self.run_to("out", "--members", "5", "--member-values")
        own = read_table(results / "members/Lives.csv")
        values = [own[str(member), "Expr1", "all"] for member in range(5)]
        error = statistics.stdev(values) / math.sqrt(5)
        self.assertGreater(error, 0)
        for column, wanted in ("se", error), ("cv", 100 * error / statistics.mean(values)):
            self.assertAlmostEqual(read_table(results / "Lives.csv", column)["Expr1", "all"] / wanted, 1, 12)

    def test_a_run_replaces_only_what_a_run_wrote(self):
        results = self.run_to("out", "--members", "2", "--member-values")
        self.write("out/notes.txt", "mine")
        self.run_to("out", self.write("s.json", {"tables": {"retain": ["Lives"]}}))
        self.assertEqual(sorted(contents(results)),
                         ["Lives.csv", "notes.txt", "parameters.tsv", "run.json", "tables.json"])
        self.write("out/Harvest.csv", "mine too")
        before = contents(results)
        self.fails("Harvest.csv", "run", ORCHARD, "-o", results)
        self.assertEqual(contents(results), before)

    def test_a_failed_run_leaves_earlier_results(self):
        for name in "out", "out.sqlite", "out.xlsx":
            self.run_to(name)
        before = contents(self.work)
        for name in "out", "out.sqlite", "out.xlsx":
            self.fails("FallEvent", "run", ORCHARD, "--set", "FellingAge=-1", "-o", self.work / name)
        self.assertEqual(contents(self.work), before)

    def test_terminal(self):
        done = self.succeeds("run", ORCHARD, *NO_CHANCE, "--lang", "FR")
        self.assertRegex(done.stdout, r"Durée de vie \(Lives\)")
        self.assertRegex(done.stdout, r"Pelliculé +200 +30\.00\n")
        self.assertNotIn("\x1b", done.stdout + done.stderr)


class DatabaseTest(ScratchCase):
    def ask(self, question):
        with closing(sqlite3.connect(self.work / "runs.sqlite")) as database:
            return database.execute(question).fetchall()

    def test_a_view_reads_like_the_csv_file(self):
        self.run_to("runs.sqlite")
        self.run_to("runs.sqlite", "--members", "3", "--member-values")
        folder = self.run_to("out", "--members", "3", "--member-values")
        self.assertEqual(self.ask("SELECT expr_name, Dim0, expr_value, se, cv FROM Lives WHERE run_id = 2"),
                         [(*row[:2], *map(float, row[2:])) for row in rows(folder / "Lives.csv")[1:]])
        self.assertEqual(self.ask('SELECT member, expr_name, Dim0, expr_value FROM "Lives.members"'),
                         [(int(row[0]), *row[1:3], float(row[3])) for row in rows(folder / "members/Lives.csv")[1:]])

    def test_runs_parameters_and_labels(self):
        self.run_to("runs.sqlite")
        self.run_to("runs.sqlite", self.write("s.json", {"name": "Robert'); --", "parameters": {"Hazard": [0.2, 0.5]}}))
        self.assertEqual(self.ask("SELECT run_id, name, seed, cases FROM mgvm_run"),
                         [(1, "Default", 1, 400), (2, "Robert'); --", 1, 400)])
        self.assertEqual(self.ask("SELECT value FROM mgvm_parameter WHERE name = 'Hazard' AND levels = 'Coat'"),
                         [(0.1,), (0.5,)])
        self.assertEqual(self.ask("SELECT language, label FROM mgvm_label WHERE run_id = 1 AND name = 'Coat'"),
                         [("EN", "Film coated"), ("FR", "Pelliculé")])
        self.assertEqual(self.ask("SELECT DISTINCT label FROM mgvm_label WHERE name = 'Harvest' AND language = 'EN'"),
                         [("=HYPERLINK(\"x\"); DROP TABLE mgvm_run; --'",)])
        self.assertEqual(self.ask("PRAGMA user_version"), [(1,)])

    def test_a_run_is_one_transaction(self):
        path = self.run_to("runs.sqlite")
        self.ask("CREATE TRIGGER stop BEFORE INSERT ON mgvm_cell WHEN new.position = 4 "
                 "BEGIN SELECT raise(FAIL, 'no'); END")
        self.fails("runs.sqlite", "run", ORCHARD, "-o", path)
        self.assertEqual(self.ask("SELECT count(*) FROM mgvm_run UNION ALL SELECT count(*) FROM mgvm_cell"),
                         [(1,), (7,)])

    def test_other_databases_and_later_schemas_are_left_alone(self):
        self.ask("CREATE TABLE accounts(name)")
        self.fails("something other", "run", ORCHARD, "-o", self.work / "runs.sqlite")
        (self.work / "runs.sqlite").unlink()
        self.run_to("runs.sqlite")
        self.ask("PRAGMA user_version = 2")
        self.fails("version 2 of the schema", "run", ORCHARD, "-o", self.work / "runs.sqlite")


class WorkbookTest(ScratchCase):
    def read(self, *arguments):
        """Each sheet by name, as its rows of (value, number format)."""
        with zipfile.ZipFile(self.run_to("out.xlsx", *arguments)) as book:
            parts = {name: ElementTree.fromstring(book.read(name)) for name in book.namelist() if name.endswith(".xml")}
        self.assertEqual([name for name, part in parts.items() if part.find(f".//{SHEET}f") is not None], [])
        strings = ["".join(item.itertext()) for item in parts["xl/sharedStrings.xml"]]
        codes = {"3": "#,##0", "4": "#,##0.00"}
        styles = parts["xl/styles.xml"]
        codes |= {each.get("numFmtId"): each.get("formatCode") for each in styles.iter(f"{SHEET}numFmt")}
        formats = [codes.get(style.get("numFmtId")) for style in styles.find(f"{SHEET}cellXfs")]

        def cell_of(cell):
            text = cell.findtext(f"{SHEET}v")
            return strings[int(text)] if cell.get("t") == "s" else (float(text), formats[int(cell.get("s", 0))])

        return {sheet.get("name"): [[cell_of(cell) for cell in row if len(cell)]
                                    for row in parts[f"xl/worksheets/sheet{number}.xml"].iter(f"{SHEET}row")]
                for number, sheet in enumerate(parts["xl/workbook.xml"].iter(f"{SHEET}sheet"), 1)}

    def test_a_sheet_for_each_table_with_labels_and_decimals(self):
        sheets = self.read(*NO_CHANCE, "--lang", "FR")
        self.assertEqual(list(sheets), ["Sommaire", "Lives", "Harvest"])
        self.assertEqual(sheets["Lives"][0], ["Durée de vie"])
        self.assertIn(["Pelliculé", (200, "#,##0"), (30, "#,##0.00")], sheets["Lives"])

    def test_undeclared_decimals_fit_the_values(self):
        for fruit, total, shown in (("1", 1000, "#,##0"), ("1.0005", 1000.1, "#,##0.0"),
                                    ("1.0078125", 1001.5625, "#,##0.00")):
            (value, form), = self.read(*NO_CHANCE, "--set", f"Yield[PLAIN,2020]={fruit}")["Harvest"][-1][1:]
            self.assertAlmostEqual(value, total, 9)
            self.assertEqual(form, shown)

    def test_text_is_never_a_formula(self):
        cells = [cell for row in self.read()["Harvest"] for cell in row]
        self.assertIn("=1+1", cells)
        self.assertIn("=HYPERLINK(\"x\"); DROP TABLE mgvm_run; --'", cells)

    def test_errors_and_members(self):
        cells = [cell for row in self.read("--members", "2", "--member-values")["Lives"] for cell in row]
        self.assertLessEqual({"Standard error", "Coefficient of variation (%)", "Member 0", "Member 1"}, set(cells))
