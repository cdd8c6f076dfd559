"""Labels, notes and visibility in test/lang/publishing/labels. The words are those that OpenM++ publishes."""
import json
import unittest

from support import ROOT, mgvm


def described(language, *options):
    done = mgvm("describe", ROOT / "test/lang/publishing/labels", "--json", "--lang", language, *options)
    assert done.returncode == 0, done.stderr
    model = json.loads(done.stdout)
    kinds = "parameters", "tables", "types", "groups"
    return {"model": model} | {symbol["name"]: symbol for kind in kinds for symbol in model[kind]}


def labels(symbols):
    return [symbol["label"] for symbol in symbols]


class Labels(unittest.TestCase):
    def test_in_the_first_language(self):
        symbols = described("EN", "--all")
        wanted = {"model": "A labelled model", "Beside": "On the same line", "Above": "On the line above",
                  "Stated": "In a statement", "Filed": "In a file", "Bare": "Bare", "Inputs": "All inputs",
                  "Lives": "Lives by sex"}
        self.assertEqual({name: symbols[name]["label"] for name in wanted}, wanted)
        self.assertEqual(labels(symbols["SEX"]["levels"]), ["Woman", "Man"])
        self.assertEqual(labels(symbols["Lives"]["measures"]), ["People", "Years"])

    def test_translated(self):
        symbols = described("FR")
        self.assertEqual(labels([symbols["Stated"], symbols["Filed"]]), ["Dans un énoncé", "Dans un fichier"])
        self.assertEqual(symbols["SEX"]["levels"][0]["label"], "Femme")
        self.assertEqual(labels(symbols["Lives"]["dimensions"]), ["Sexe déclaré"])
        self.assertEqual(symbols["Lives"]["measures"][1]["label"], "Années")
        self.assertEqual(symbols["Lives"]["note"], "Une note.")

    def test_notes(self):
        symbols = described("EN")
        self.assertEqual([symbols[name]["note"] for name in ("model", "Stated", "Filed")],
                         ["Says little.", "A note in a comment.", "A note in *Markdown*."])

    def test_show_hides_all_else(self):
        self.assertEqual({each["name"] for each in described("EN")["model"]["parameters"]},
                         {"Above", "Beside", "Filed", "Stated"})
