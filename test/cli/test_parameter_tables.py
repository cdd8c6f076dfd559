"""Parameter tables as people save them, and what is refused."""
import random

from fixtures import ORCHARD, ScratchCase

YIELD = ["0.5", "1500.25", "3", "-4", "0.0012", "6"]


class FormTest(ScratchCase):
    def check_hazard(self, *texts, name="Hazard.csv"):
        for text in texts:
            self.assertEqual(self.values("Hazard", self.write(name, text)), ["0.5", "0.025"], text)

    def test_separators(self):
        self.check_hazard(*(f"Dim0{sign}param_value\nPLAIN{sign}0.5\nCOATED{sign}0.025\n" for sign in ",;\t"))

    def test_excel_text(self):
        self.check_hazard("Dim0\tparam_value\r\nPLAIN\t0,5\r\nCOATED\t0,025\r\n".encode("utf-16"), name="Hazard.txt")

    def test_decimal_commas(self):
        self.check_hazard("Dim0;param_value\nPLAIN;0,5\nCOATED;0,025\n", "Dim0\tvalue\nPLAIN\t,5\nCOATED\t2,5E-02\n",
                          'Dim0,param_value\nPLAIN,"0,5"\nCOATED,"0,025"\n')

    def test_quotes_and_padding(self):
        self.check_hazard('"Dim0","param_value"\n"PLAIN","0.5"\n"COATED","0.025"\n',
                          ' Dim0 , param_value\n  PLAIN\t,  0.5 \n " COATED " ,\u00a00.025\u00a0\n')

    def test_exponents_and_bare_points(self):
        self.check_hazard("Dim0,param_value\nPLAIN,.5\nCOATED,2.5e-2\n",
                          "Dim0,param_value\nPLAIN,+5.E-1\nCOATED,25E-3\n")

    def test_letter_case(self):
        self.check_hazard("DIM0,Param_Value\nplain,0.5\nCoated,0.025\n", "dim0,VALUE\nNON TRAITÉ,0.5\ncOAT,0.025\n",
                          name="HAZARD.CSV")

    def test_truth_values(self):
        for true, false in ("TRUE", "FALSE"), ("True", "false"), ("VRAI", "FAUX"), ("1", "0"):
            path = self.write("Irrigated.csv", f"Dim0,param_value\nNORTH,{true}\nSOUTH,{false}\n")
            self.assertEqual(self.values("Irrigated", path), ["true", "false"])

    def test_blank_rows_and_trailing_cells(self):
        self.check_hazard("\nDim0,param_value,,\n,,,\nPLAIN,0.5,,\n\n   \nCOATED,0.025\n,,,\n\n")

    def test_title(self):
        self.check_hazard("Hazards, revised 2024\n\nDim0,param_value\nPLAIN,0.5\nCOATED,0.025\n",
                          "Hazard;\nSource: survey, table 3;\n;\nDim0;param_value\nPLAIN;0,5\nCOATED;0,025\n",
                          "sep=;\nDim0;param_value\nPLAIN;0,5\nCOATED;0,025\n")

    def test_levels_by_name_external_name_or_label(self):
        self.check_hazard(*(f"Dim0,param_value\nPLAIN,0.5\n{level},0.025\n"
                            for level in ("COATED", "Coat", "Film coated", "Pelliculé")))

    def test_columns_by_type_or_label_in_any_order(self):
        self.check_hazard("Hazard,TREATMENT\n0.5,PLAIN\n0.025,COATED\n",
                          "Traitement des semences;Risque de chute\nPLAIN;0,5\nCOATED;0,025\n")

    def test_spelling_of_labels_and_headers(self):
        self.check_hazard("Dim 0,Param Value\nNon traite\u0301,0.5\nFILM_COATED,0.025\n")

    def test_a_column_of_remarks_gets_a_warning(self):
        for text in ("Dim0,Remarks,param_value\nPLAIN,checked,0.5\nCOATED,,0.025\n",
                     "PLAIN;COATED;Remarks\n0,5;0,025;checked, twice\n"):
            self.check_hazard(text)
            self.assertIn("warning: the column 'Remarks' is not read",
                          self.succeeds("run", ORCHARD, self.work / "Hazard.csv").stderr)

    def test_openmpp_forms(self):
        self.check_hazard("sub_id,Dim0,param_value\n0,PLAIN,0.5\n0,Coat,0.025\n")
        self.check_hazard("sub_id,Dim0,param_value\n0,1,0.025\n0,0,0.5\n", name="Hazard.id.csv")
        self.check_hazard("0.5,0.025\n", "0.5\n0.025\n", "0,5\n0,025\n", "0,5;0,025\n", name="Hazard.value.csv")

    def test_rows_in_any_order(self):
        lines = [f"{level},{year},{YIELD[3 * i + j]}\n"
                 for i, level in enumerate(("PLAIN", "COATED")) for j, year in enumerate((2020, 2021, 2022))]
        shuffler = random.Random(1)
        for _ in range(5):
            shuffler.shuffle(lines)
            self.assertEqual(self.values("Yield", self.write("Yield.csv", "Dim0,Dim1,param_value\n" + "".join(lines))),
                             YIELD)

    def test_last_dimension_across_columns(self):
        for text in ("Dim0,2020,2021,2022\nPLAIN,0.5,1500.25,3\nCOATED,-4,0.0012,6\n",
                     "Yield\n;2022;2020;2021\nCoat;6;-4;0,0012\nPLAIN;3;0,5;1 500,25\n",
                     'Year,Untreated,Film coated\n2020,0.5,-4\n2021,"1,500.25",0.0012\n2022,3,6\n'):
            self.assertEqual(self.values("Yield", self.write("Yield.csv", text)), YIELD, text)
        self.check_hazard("COATED,PLAIN\n0.025,0.5\n")

    def test_intervals(self):
        for low, high in ("(-∞,1)", "[2.5,∞)"), ("(-inf, 1)", "[2.5, inf)"), ("(-?,1)", "[2.5,?)"):
            path = self.write("Price.csv", f'Dim0,param_value\n"{high}",3\n"[1,2.5)",2\n"{low}",1\n')
            self.assertEqual(self.values("Price", path), ["1", "2", "3"])

    def test_scalars(self):
        self.assertEqual(self.values("FellingAge", self.write("FellingAge.csv", "param_value\n12,5\n")), ["12.5"])
        self.assertEqual(self.values("Favourite", self.write("Favourite.csv", "Favourite\nvalue\nfilm coated")),
                         ["Coat"])


class RefusalTest(ScratchCase):
    def check(self, name, text, *words):
        self.refused(list(words), self.write(name, text))

    def test_missing_row(self):
        self.check("Hazard.csv", "Dim0,param_value\nCOATED,1\n", "Hazard.csv:1:1: error: Hazard[PLAIN] has no value")

    def test_empty_cell(self):
        self.check("Yield.csv", "Dim0,2020,2021,2022\nPLAIN,1,,3\nCOATED,4,5,6\n",
                   "Yield.csv:2:9: error: Yield[PLAIN,2021] has no value")

    def test_repeated_cell(self):
        self.check("Hazard.csv", "Dim0,param_value\nPLAIN,1\nCOATED,2\nuntreated,1\n", "Hazard.csv:4:",
                   "Hazard[PLAIN] is given twice")

    def test_repeated_column(self):
        self.check("Yield.csv", "Dim0,2020,2021,2020\nPLAIN,1,2,3\nCOATED,4,5,6\n", "Yield.csv:1:16:", "repeats")

    def test_unknown_level(self):
        self.check("Hazard.csv", "Dim0,param_value\nPLANE,1\nCOATED,2\n", "Hazard.csv:2:1:", "did you mean 'PLAIN'?")

    def test_level_out_of_range(self):
        self.check("Yield.csv", "Dim0,Dim1,param_value\nPLAIN,2023,1\n", "Yield.csv:2:7:", "from 2020 to 2022")
        self.check("Yield.csv", "Dim0,2020,2021,2022,2023\nPLAIN,1,2,3,4\n", "Yield.csv:1:21:", "from 2020 to 2022")

    def test_ambiguous_label(self):
        self.check("Stock.csv", "Dim0,param_value\nSlope,1\nSOUTH,2\n", "Stock.csv:2:1:", "more than one level")

    def test_value_out_of_range(self):
        self.check("Stock.csv", "Dim0,param_value\nNORTH,1\nSOUTH,3000000000\n", "Stock.csv:3:7:", "Stock[SOUTH]",
                   "out of range")
        self.check("Stock.csv", "Dim0,param_value\nNORTH,1.5\nSOUTH,3\n", "Stock[NORTH]", "not a whole number")
        self.check("Hazard.csv", "Dim0,param_value\nPLAIN,1e999\nCOATED,3\n", "Hazard[PLAIN]", "too large")

    def test_what_is_no_number(self):
        for text in "#DIV/0!", "5%", "nan", "1.2.3", "0x10", "1e":
            self.check("Hazard.csv", f"Dim0,param_value\nPLAIN,{text}\nCOATED,3\n", "Hazard.csv:2:7:", "Hazard[PLAIN]")

    def test_thousands_or_decimals(self):
        self.check("Hazard.csv", 'Dim0,param_value\nPLAIN,"1,234"\nCOATED,3\n', "Hazard.csv:2:7:", "thousands")
        self.check("Stock.csv", "Dim0;param_value\nNORTH;1.000\nSOUTH;3\n", "Stock[NORTH]", "thousands")
        for other in "3", "0,5":
            self.check("Hazard.csv", f"Dim0;param_value\nPLAIN;28.000\nCOATED;{other}\n", "Hazard.csv:2:7:",
                       "thousands")
        for mark in ",", ".":
            path = self.write("Hazard.csv", f"Dim0;param_value\nPLAIN;1{mark}234\nCOATED;0{mark}5\n")
            self.assertEqual(self.values("Hazard", path), ["1.234", "0.5"])

    def test_both_decimal_marks(self):
        self.check("Hazard.csv", "Dim0;param_value\nPLAIN;0,5\nCOATED;1.25\n", "Hazard.csv:3:", "decimal comma")

    def test_decimal_comma_without_quotes(self):
        self.check("Hazard.csv", "Dim0,param_value\nPLAIN,0,5\nCOATED,0,25\n", "Hazard.csv:2:", "more fields")
        self.check("Hazard.csv", "Dim0,param_value,Remarks\nPLAIN,0,5\nCOATED,0,25\n", "Hazard.csv:2:9:", "decimals")

    def test_unclosed_quote(self):
        self.check("Hazard.csv", 'Dim0,param_value\n"PLAIN,1\nCOATED,2\n', "Hazard.csv:2:1:", "quote")

    def test_no_header(self):
        self.check("Hazard.csv", "PLAIN,1\nCOATED,2\n", "Hazard.csv:1:", "Dim0,param_value")
        self.check("Hazard.csv", "", "no header")

    def test_wrong_number_of_values(self):
        self.check("Yield.value.csv", "1,2,3\n4,5\n", "6 cells, but 5 values", "Yield[Coat,2022]")

    def test_table_of_no_parameter(self):
        self.check("Hazzard.csv", "Dim0,param_value\n", "did you mean 'Hazard'?")

    def test_fixed_parameter(self):
        self.check("Gravity.csv", "param_value\n1.62\n", "Gravity is fixed")
