"""Where model code may read and write. The model, the scenario, the working folder and a secret lie side by side."""
from pathlib import Path

from fixtures import contents
from workloads import WorkloadCase

FILES = "parameters { file In; file Out; };"
COPY = ('FILE *in = fopen(In.c_str(), "r"), *out = fopen(Out.c_str(), "w");'
        "for (int c; in && (c = getc(in)) != EOF;) fputc(c, out);")


class SandboxTest(WorkloadCase):
    def setUp(self) -> None:
        super().setUp()
        self.secret = self.write("private/secret.txt", "secret")
        self.write("here/near.txt", "near")
        self.out = self.work / "out"

    def copying(self, source: str | Path, target: str | Path = "copy.txt") -> Path:
        return self.doing(COPY, FILES, f'file In = "{source}"; file Out = "{target}";')

    def copied(self, model: Path, *arguments: str | Path) -> str:
        self.ends(self.start("run", model, *arguments, "-o", self.out), 0)
        return (self.out / "files/copy.txt").read_text()

    def is_refused(self, model: Path, option: str, *arguments: str | Path) -> None:
        before = contents(self.work)
        self.ends(self.start("run", model, *arguments, "-o", self.out), 1, "Main.mpp:3:", option)
        self.assertEqual(contents(self.work), before)

    def test_it_reads_below_the_three_folders(self) -> None:
        self.assertEqual(self.copied(self.copying("near.txt")), "near")
        self.assertEqual(self.copied(self.copying(self.write("Model/data/own.txt", "own"))), "own")
        model = self.copying(self.write("study/data/beside.txt", "beside"))
        self.is_refused(model, "--allow-read")
        self.assertEqual(self.copied(model, self.write("study/scenario.json", {})), "beside")

    def test_it_reads_nothing_else(self) -> None:
        (self.work / "here/link.txt").symlink_to(self.secret)
        (self.work / "here/folder").symlink_to(self.secret.parent)
        self.write("here2/secret.txt", "secret")
        for path in (self.secret, "../private/secret.txt", "..\\\\private\\\\secret.txt", "link.txt",
                     "folder/secret.txt", "folder/../private/secret.txt", "../here2/secret.txt",
                     "../private/missing.txt"):
            with self.subTest(path):
                self.is_refused(self.copying(str(path)), "--allow-read")

    def test_the_user_may_let_it_read_more(self) -> None:
        self.assertEqual(self.copied(self.copying(self.secret), "--allow-read", "../private"), "secret")
        self.assertEqual(self.copied(self.copying("near.txt"), "--set", f"In={self.secret}"), "secret")
        scenario = self.write("study/scenario.json", {"parameters": {"In": "../private/secret.txt"}})
        self.assertEqual(self.copied(self.copying("near.txt"), scenario), "secret")

    def test_it_writes_nothing_outside_the_results(self) -> None:
        for path in self.secret, self.work / "here/new", self.work / "Model/new", "../new", "a/../../new":
            with self.subTest(path):
                self.is_refused(self.copying("near.txt", str(path)), "--allow-write", "--allow-read", self.work)

    def test_it_removes_and_renames_nothing_outside_the_results(self) -> None:
        self.is_refused(self.doing(f'remove("{self.secret}");'), "--allow-write")
        self.is_refused(self.doing(f'rename("{self.secret}", "mine.txt");'), "--allow-write")
        self.is_refused(self.doing(f'fclose(fopen("a", "w")); rename("a", "{self.secret}");'), "--allow-write")
        self.ends(self.start("run", self.doing('remove("near.txt"); fopen("near.txt", "r+");')), 0)
        self.assertEqual(contents(self.work / "here"), {"near.txt": b"near"})

    def test_a_relative_path_lands_among_the_results(self) -> None:
        (self.work / "here/folder").symlink_to(self.secret.parent)
        self.ends(self.start("run", self.copying("near.txt", "folder/secret.txt"), "-o", self.out), 0)
        self.assertEqual(contents(self.out / "files"), {"folder/secret.txt": b"near"})
        self.assertEqual(self.secret.read_text(), "secret")
        self.assertEqual(self.copied(self.copying("near.txt")), "near")
        self.assertEqual([path.name for path in (self.out / "files").iterdir()], ["copy.txt"])

    def test_without_results_it_is_dropped(self) -> None:
        self.ends(self.start("run", self.copying("near.txt"), TMPDIR=str(self.work / "private")), 0, "1 file", "-o")
        self.assertEqual(list(contents(self.work / "here")) + list(contents(self.work / "private")),
                         ["near.txt", "secret.txt"])

    def test_it_reads_back_what_it_wrote(self) -> None:
        model = self.doing('FILE *first = fopen("a.txt", "w"); fputs("one", first); fclose(first);'
                           'fputs(" two", fopen("a.txt", "a")); fflush(first = fopen("a.txt", "r")); '
                           'rename("a.txt", "b.txt");' + COPY, FILES, 'file In = "b.txt"; file Out = "copy.txt";')
        self.assertEqual(self.copied(model), "one two")
        self.assertEqual(sorted(contents(self.out / "files")), ["b.txt", "copy.txt"])

    def test_it_writes_an_output_that_the_user_names_and_its_numbered_pieces(self) -> None:
        named = self.work / "private/named.txt"
        self.ends(self.start("run", self.copying("near.txt"), "--set", f"Out={named}"), 0)
        self.assertEqual(named.read_text(), "near")
        model = self.doing(f'fputs("piece", fopen("{named.parent}/named.003.001.txt", "w"));', FILES,
                           'file In = ""; file Out = "";')
        self.ends(self.start("run", model, "--set", f"Out={named}"), 0)
        self.assertEqual((named.parent / "named.003.001.txt").read_text(), "piece")
        model = self.doing(f'fopen("{named.parent}/named_2020.txt", "w");', FILES, 'file In = ""; file Out = "";')
        self.is_refused(model, "--allow-write", "--set", f"Out={named}")

    def test_a_link_does_not_lead_out_of_an_allowed_folder(self) -> None:
        (self.work / "here/old.txt").symlink_to(self.secret)
        (self.work / "here/new.txt").symlink_to(self.work / "private/new.txt")
        for name in "old.txt", "new.txt":
            self.is_refused(self.copying("near.txt", self.work / "here" / name), "--allow-write", "--allow-write", ".")
        self.ends(self.start("run", self.copying("near.txt"), "--allow-write", "."), 0)
        self.assertEqual((self.work / "here/copy.txt").read_text(), "near")

    def test_members_write_as_if_in_turn(self) -> None:
        model = self.doing('fprintf(fopen("all", "a"), "%d", fmk::simulation_member);'
                           'fprintf(fopen("last", "w"), "%d", fmk::simulation_member);')
        self.ends(self.start("run", model, "--members", "12", "--set", "SimulationCases=12", "-o", self.out), 0)
        self.assertEqual(contents(self.out / "files"), {"all": b"01234567891011", "last": b"11"})
