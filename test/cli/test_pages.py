"""mgvm report and mgvm doc."""
import html
import re
from pathlib import Path

from browser import ENTER, Browser
from editing import LAMPS
from fixtures import ScratchCase, contents

ODD_NAME = "</script><script>document.title='run'</script>"


class PageCase(ScratchCase):
    def open(self, path: Path) -> Browser:
        page = Browser(self.work)
        self.addCleanup(page.close)
        self.addCleanup(lambda: self.assertEqual(page.complaints(), []))
        page.open(path.as_uri())
        return page


class Report(PageCase):
    def test_a_variant_beside_its_baseline(self) -> None:
        scenario = self.write("odd.json", {"name": ODD_NAME, "parameters": {"Lifetime": 2, "Price": {"HALL": [1, 5]}}})
        baseline = self.run_to("baseline", "--members", "2", model=LAMPS)
        variant = self.run_to("variant", scenario, "--members", "2", model=LAMPS)
        self.succeeds("report", variant, baseline, "-o", self.work / "report.html")
        page = self.open(self.work / "report.html")
        page.expect("[data-name=Light] td", ["20", "20", "3.00", "2.00"])
        page.expect("td.moved.fallen, td.moved.risen", ["2.00", "5.0"])
        page.expect("#moved", ["2 cells moved, 2 by more than chance"])
        page.expect("[data-name=Light] h3", ["Light </script><!-- <script>"])
        page.expect_words(".facts tr", "Price [HALL,BRIGHT]25")
        self.assertEqual(page.evaluate("return [document.title, performance.getEntriesByType('resource').length]"),
                         [f"Lamps: {ODD_NAME}", 0])
        self.assertEqual(len(page.texts("[data-name=Costs] svg .reference rect")), 4)
        page.click("#detailed")
        self.assertEqual(len(page.texts("[data-name=Ledger]")), 1)
        page.click("#language [value=FR]")
        page.expect("[data-name=Light] h3", ["Lumière"])

    def test_the_same_results_give_the_same_page(self) -> None:
        for name in ("results", "results.sqlite"):
            self.succeeds("report", self.run_to(name, model=LAMPS), "-o", self.work / f"{name}.html")
        self.assertEqual((self.work / "results.html").read_bytes(), (self.work / "results.sqlite.html").read_bytes())

    def test_refusals(self) -> None:
        results, page = self.run_to("results", model=LAMPS), self.work / "report.html"
        self.fails("no such folder", "report", results, self.work / "nothing", "-o", page)
        self.fails("no language 'DE'", "report", results, "--lang", "DE", "-o", page)
        self.fails("needs -o", "report", results, status=2)
        self.assertFalse(page.exists())


class Encyclopedia(PageCase):
    def book(self, *arguments: str, model: Path = LAMPS) -> str:
        self.succeeds("doc", model, *arguments, "-o", self.work / "book")
        return (self.work / "book/index.html").read_text(encoding="utf-8")

    def article(self, book: str, name: str) -> str:
        return book.split(f'<article id="{name}"')[1].split("</article>")[0]

    def listed(self, book: str, name: str, heading: str) -> set[str]:
        section = self.article(book, name).partition(f"<h2>{heading}</h2>")[2].split("</table>")[0]
        return set(re.findall(r'<a href="#([^"]*)"><code>', section))

    def test_what_reads_and_changes_what(self) -> None:
        book = self.book()
        for name, heading, others in (
                ("Lamp.lit", "Changed by", {"Lamp.FailEvent"}),
                ("Lamp.lit", "Read by", {"Lamp.dark"}),
                ("Lamp.lit", "Read for the time of", {"Lamp.FailEvent"}),
                ("Lamp.dark", "Read by", {"Light"}),
                ("Socket.failures", "Changed by", {"Lamp.FailEvent"}),
                ("Lamp.failures", "Changed by", set()),  # a local and a socket's attribute share its name
                ("Socket.lamps", "Changed by", {"CaseSimulation"}),  # through the other end of the link
                ("Lamp.FailEvent", "Its time depends on", {"Lifetime", "Spread", "Spare", "Lamp.lit"}),
                ("Lamp.Start", "Called by", {"CaseSimulation"}),
                ("Costs", "Changed by", {"UserTables"}),
                ("Price", "Read by", {"UserTables"}),
                ("Price", "In the groups", {"Money"}),
                ("ROOM", "Used by", {"Price", "Costs", "UserTables"}),
                ("Lamp.mpp", "Tables", {"Light", "Costs", "Ledger"})):
            self.assertEqual(self.listed(book, name, heading), others, (name, heading))

    def test_every_link_leads_somewhere(self) -> None:
        book = self.book().split("<script nonce")[0]
        anchors = [html.unescape(name) for name in re.findall(r'<\w+ id="([^"]*)"', book)]
        targets = {html.unescape(target) for target in re.findall(r'<a [^>]*href="([^"]*)"', book)}
        self.assertEqual(len(anchors), len(set(anchors)))
        self.assertEqual(targets - {f"#{name}" for name in anchors},
                         {"#", "files/plan.svg", "https://pictures.invalid/lamp.png"})
        self.assertEqual(set(contents(self.work / "book")), {"index.html", "files/plan.svg"})
        self.assertIn("<td>Dim</td>\n<td>5</td>\n<td>400</td>", self.article(book, "Home"))

    def test_languages(self) -> None:
        book = self.book("--lang", "fr")
        self.assertIn("Elles éclairent.", self.article(book, "Home"))
        self.assertIn("Only in English.", self.article(book, "Wiring"))
        self.assertIn("Années de lumière", self.article(book, "Lifetime"))
        self.assertEqual(self.listed(book, "Lamp.lit", "Modifié par"), {"Lamp.FailEvent"})

    def test_from_an_image(self) -> None:
        self.succeeds("compile", LAMPS, "-o", self.work / "lamps.mgb")
        self.assertEqual(self.listed(self.book(model=self.work / "lamps.mgb"), "Lamp.dark", "Read by"), {"Light"})

    def test_it_replaces_only_its_own_page(self) -> None:
        mine = self.write("book/index.html", "mine")
        self.fails("--force", "doc", LAMPS, "-o", self.work / "book")
        self.assertEqual(mine.read_text(), "mine")
        self.assertEqual(self.book("--force"), self.book())

    def test_in_a_browser(self) -> None:
        self.book()
        page = self.open(self.work / "book/index.html")
        page.expect("h1", ["About lamps"])
        page.click("#Home a")
        page.expect("h1", ["Lamp.FailEvent Failure"])
        page.click("article:target .place")
        page.expect("h1", ["Lamp.mpp "])
        page.fill("nav input", "years of" + ENTER)
        page.expect("h1", ["Lifetime Years of light </script><b>"])
        page.click("nav [href='#all-symbols']")
        page.expect_words(".note", "<script>document.title='run'</script>")
        self.assertEqual(page.evaluate("return [document.title, document.images.length, document.scripts.length]"),
                         ["Lamps", 0, 1])
