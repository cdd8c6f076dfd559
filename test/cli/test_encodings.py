"""Every kind of input file, in every encoding and with every line end."""
import codecs
import shutil

from fixtures import FLOCK, ORCHARD, ScratchCase
from support import read_table

FORMS = {
    "UTF-8": lambda text: text.encode(),
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16LE": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "UTF-16BE": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16LE without a mark": lambda text: text.encode("utf-16-le"),
    "UTF-16 with CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "UTF-8 with a stray byte": lambda text: text.encode().replace("é".encode(), b"\xe9", 1),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip("\n").encode(),
}

READER = """
#include "omc/microdata_csv.h"

derived_table Sums { { total } };

void UserTables()
{
    input_csv file(Trees);
    double total = 0;
    for (int record = 0; file.read_record(record); record++)
        total += file[0] * file[1];
    SetTableValue("Sums.total", total);
}

parameters { file Trees; };
"""


class EncodingTest(ScratchCase):
    def each_form(self, name, text):
        for form, encode in FORMS.items():
            yield form, self.write(name, encode(text))

    def check_hazard(self, name, text):
        for form, path in self.each_form(name, text):
            self.assertEqual(self.values("Hazard", path), ["0.5", "0.25"], form)

    def test_csv(self):
        self.check_hazard("Hazard.csv", "Dim0,param_value\nNon traité,0.5\nPelliculé,0.25\n")

    def test_tsv(self):
        self.check_hazard("Hazard.tsv", "Dim0\tparam_value\nNon traité\t0.5\nPelliculé\t0.25\n")

    def test_dat(self):
        self.check_hazard("Variant.dat",
                          "// Été\nparameters {\n// à revoir\ndouble Hazard[TREATMENT] = {.5, .25};\n};\n")

    def test_scenario(self):
        self.check_hazard("variant.json", '{"parameters":\n{"Hazard": {"Non traité": 0.5, "Pelliculé": 0.25}}}\n')

    def test_scex(self):
        self.write("Été.dat", "parameters { double Fleece = 4; };")
        text = ('<?xml version="1.0" encoding="UTF-8"?>\n<Scenario>\n<General Cases="3"/>\n'
                "<Inputs><Input>.\\Été.dat=C:\\Été.dat</Input></Inputs>\n</Scenario>\n")
        for form, path in self.each_form("Summer.scex", text):
            table = read_table(self.run_to("out", path, model=FLOCK) / "Wool.csv")
            self.assertEqual(table, {("Expr0",): 6, ("Expr1",): 12}, form)

    def test_model_source(self):
        model = shutil.copytree(ORCHARD, self.work / "model")
        for form, _ in self.each_form("model/code/Tree.mpp", (ORCHARD / "code/Tree.mpp").read_text(encoding="utf-8")):
            self.assertIn("Par année.", self.succeeds("describe", model, "Hazard", "--lang", "FR").stdout, form)

    def total_of_microdata(self, content):
        model = self.work / "model"
        if not model.exists():
            shutil.copytree(ORCHARD, model)
            self.write("model/code/Reader.mpp", READER)
            self.write("model/parameters/Default/Reader.dat", 'parameters { file Trees = "trees.data"; };')
        self.write("model/parameters/Default/trees.data", content)
        return read_table(self.run_to("out", model=model) / "Sums.csv")[("total",)]

    def test_microdata(self):
        for form, encode in FORMS.items():
            self.assertEqual(self.total_of_microdata(encode("2,1.5\n10,0.25\n")), 5.5, form)

    def test_microdata_from_a_spreadsheet(self):
        for text in ("2;1,5\n10;0,25\n", "2\t1.5\n10\t0.25\n", '"2","1.5"\n"10","0.25"\n', "2,1.5,a;b\n10,0.25,c;d\n"):
            self.assertEqual(self.total_of_microdata(text), 5.5, text)

    def test_a_workbook_is_no_table(self):
        self.refused(["Hazard.csv", "save it as CSV"], self.write("Hazard.csv", b"PK\x03\x04\x14\x00"))

    def test_binary_bytes_are_refused(self):
        self.refused("not a text file", self.write("Hazard.csv", b"Dim0,param_value\n\x00\x01\x02PLAIN,1\n"))
