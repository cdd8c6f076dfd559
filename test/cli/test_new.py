"""mgvm new. The tables of its models are checked in test/lang/examples."""
from fixtures import ScratchCase, contents
from support import ROOT


class New(ScratchCase):
    def test_it_writes_a_model_that_runs_without_a_warning(self) -> None:
        for kind, flags in (("case_based", []), ("time_based", ["--time-based"])):
            model = self.work / "deep" / kind
            self.assertIn(f"mgvm watch {model}", self.succeeds("new", model, *flags).stderr)
            self.assertEqual(contents(model), contents(ROOT / "tools/assets" / kind))
            self.assertEqual(self.succeeds("compile", model, "-q", "-o", self.work / "model.mgb").stderr, "")

    def test_it_needs_a_new_or_an_empty_folder(self) -> None:
        self.write("Full/notes.txt", "mine")
        for taken in ("Full", "Full/notes.txt"):
            self.fails("is there already", "new", self.work / taken)
        self.assertEqual(contents(self.work), {"Full/notes.txt": b"mine"})
        self.write("Empty/.git/HEAD", "")
        self.succeeds("new", self.work / "Empty")
