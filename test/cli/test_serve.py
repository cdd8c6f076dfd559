"""mgvm serve: its page in headless Chromium, and the guards of its server."""
import http.client
import json
import socket
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from browser import CONTROL, DELETE, DOWN, ENTER, Browser
from editing import ENDLESS, EditingCase, eventually
from support import read_table

LIGHT, COSTS, PRICE = ("[data-name=Light] td", "[data-name=Costs] td", "[data-name=Price] td")


def cell(name: str, row: int, column: int) -> str:
    return f'[data-name={name}] [data-row="{row}"] [data-column="{column}"]'


class InBrowser(EditingCase):
    def open(self, *arguments: str | Path) -> Browser:
        address = self.serve(*arguments)
        page = Browser(self.work)
        self.addCleanup(page.close)
        self.addCleanup(lambda: self.assertEqual(page.complaints(), []))
        page.open(address)
        return page

    def test_edit_run_compare_and_download(self) -> None:
        page = self.open()
        page.expect(LIGHT, ["20", "3.00"])
        page.fill("[data-name=Lifetime] input", "4,5")
        page.click("#run")
        page.expect(LIGHT, ["20", "20", "3.00", "4.50"])
        page.expect("td.moved.risen", ["4.50"])
        page.expect("#moved", ["1 cell moved"])
        page.click("[data-mode=percent]")
        page.expect(LIGHT, ["0.0 %", "+50.0 %"])
        page.click("[data-mode=values]")

        page.click(cell("Price", 0, 0))
        page.paste("5\t6\r\n7\t8\r\n9\t10\r\n")
        page.expect_words(".fault", "Nothing was pasted")
        page.paste("5\t6\r\n7\t8\r\n")
        page.press(DELETE + DOWN + "0.25" + ENTER)
        page.expect(PRICE, ["1", "6", "0.25", "8"])
        page.click("[data-name=Spare] input")
        page.click("[data-name=Fitted] [value=BRIGHT]")
        page.press(ENTER, held=CONTROL)
        page.expect(COSTS, ["1.0", "60.0", "0.3", "80.0"])
        page.expect(LIGHT, ["20", "9.00"])

        page.send("/refresh", {})
        page.expect(PRICE + ".edited", ["6", "0.25", "8"])
        page.click("#download")
        eventually((self.work / "scenario.json").exists)
        scenario = eventually((self.work / "scenario.json").read_text)
        self.assertEqual(json.loads(scenario)["parameters"],
                         {"Lifetime": 4.5, "Spare": True, "Fitted": "BRIGHT",
                          "Price": {"HALL": {"BRIGHT": 6}, "CELLAR": {"DIM": 0.25, "BRIGHT": 8}}})
        results = self.run_to("results", self.work / "scenario.json", model=self.model)
        self.assertEqual(read_table(results / "Light.csv")[("years",)], 9)

        page.fill("[data-name=Lifetime] input", "long" + ENTER)
        page.expect_words(".errors", "Lifetime: 'long' is not a number")
        page.click("#undo")
        page.click("#run")
        page.expect(LIGHT, ["20", "3.00"])
        page.expect(".errors", [])

    def test_saves_errors_and_cancelling(self) -> None:
        page = self.open()
        page.expect(LIGHT, ["20", "3.00"])
        page.click("#keep")
        self.edit(self.source, "Lifetime * 1", "Lifetme * 2")
        page.expect_words(".errors", "did you mean 'Lifetime'")
        page.expect(".errors mark", ["Lifetme"])
        page.expect(LIGHT, ["20", "3.00"])
        self.edit(self.source, "Lifetme", "Lifetime")
        page.expect(LIGHT, ["20", "20", "3.00", "6.00"])
        page.expect(".errors", [])

        page.click("#keep")
        page.fill("[data-name=SimulationCases] input", f"{ENDLESS}{ENTER}")
        page.expect_words("#status", "Running 0 % · First estimate from")
        page.expect("[data-name=Light] .tag", ["estimate"])
        page.expect(LIGHT, [f"{ENDLESS:,}", "6.00"])
        page.click("#cancel")
        page.expect_words("#status", "Cancelled")

    def test_views_languages_and_text_that_stays_text(self) -> None:
        scenario = self.write("odd.json", {"name": "</script><img src=x>", "members": 4,
                                           "parameters": {"Spread": 1, "SimulationSeed": 1234}})
        page = self.open(scenario)
        page.expect("[data-name=Light] h3", ["Light </script><!-- <script>"])
        page.expect("[data-name=Lifetime] h3", ["Years of light </script><b>"])
        page.expect("[data-name=Costs] tbody th", ["<i>Hall</i>", "Cellar"])
        page.expect(".title span", ["</script><img src=x>"])
        page.expect_words(".about .note", "A lamp burns for Years of light </script><b> and <b>fails</b>.")
        page.expect(".about .note strong", ["not"])
        page.expect(".about .note a", ["Years of light </script><b>", "A picture"])
        self.assertEqual(page.evaluate("return [document.title, document.images.length, document.scripts.length]"),
                         ["Lamps: </script><img src=x>", 0, 1])
        page.expect_words(LIGHT + " small", "±0.")
        self.assertEqual(len(page.texts("[data-name=Costs] svg rect")), 4)

        page.click("[data-name=Costs] [data-axis=bulb] [value='1']")
        page.expect(COSTS, ["2.0", "4.0"])

        self.assertEqual(page.texts("[data-name=Secret], [data-name=Ledger]"), [])
        page.click("#detailed")
        page.expect("[data-name=Secret] h3", ["A secret"])
        page.click(cell("Ledger", 1, 0))
        self.assertLess(len(page.texts("[data-name=Ledger] td")), 200)
        page.press(DOWN, held=CONTROL)
        page.expect("[data-name=Ledger] .cursor", ["3,998"])

        page.click("#language [value=FR]")
        page.expect("[data-name=Lifetime] h3", ["Années de lumière"])
        page.expect("#run", ["Exécuter"])
        page.expect(COSTS, ["2,0", "4,0"])


class Server(EditingCase):
    def setUp(self) -> None:
        super().setUp()
        address = self.serve()
        self.assertRegex(address, r"^http://127\.0\.0\.1:\d+/\?token=[0-9a-f]{32}$")
        self.port, self.token = int(urlsplit(address).port or 0), address.split("=")[1]
        self.settle()

    def ask(self, target: str, body: object = None, **headers: str) -> tuple[int, str]:
        connection = http.client.HTTPConnection("127.0.0.1", self.port)
        self.addCleanup(connection.close)
        content = body if body is None or isinstance(body, bytes) else json.dumps(body)
        connection.request("GET" if body is None else "POST", target.replace("TOKEN", self.token), content, headers)
        response = connection.getresponse()
        return response.status, response.read().decode()

    def get(self, path: str, query: str = "") -> Any:
        return json.loads(self.ask(f"/{path}?token=TOKEN&{query}")[1])

    def settle(self) -> Any:
        return eventually(lambda: self.get("state"), lambda state: state["stage"] in ("done", "failed"))

    def test_every_request_needs_the_token(self) -> None:
        wrong = self.token[:-1] + ("0" if self.token[-1] != "0" else "1")
        for path, body in (("/", None), ("/state", None), ("/model", None), ("/run", b"{}"), ("/nothing", None)):
            for query in ("", "?token=", f"?token={wrong}", f"?token={self.token[:-1]}", "?token=TOKEN0"):
                status, text = self.ask(path + query, body)
                self.assertEqual(status, 403, path + query)
                self.assertNotIn(self.token, text)
        self.assertEqual(self.ask("/?token=TOKEN")[0], 200)
        self.assertNotIn(self.token, self.serve())

    def test_host_and_origin(self) -> None:
        own = f"127.0.0.1:{self.port}"
        for host in (f"site.invalid:{self.port}", "127.0.0.1", f"{own}0", f"127.0.0.1.site.invalid:{self.port}", ""):
            self.assertEqual(self.ask("/state?token=TOKEN", Host=host)[0], 403, host)
        for origin in ("http://site.invalid", "null", f"https://{own}", f"http://{own}0", "http://127.0.0.1", ""):
            self.assertEqual(self.ask("/run?token=TOKEN", {"members": 2}, Origin=origin)[0], 403, origin)
        self.assertEqual(self.get("edits"), {})
        self.assertEqual(self.ask("/run?token=TOKEN", {}, Origin=f"http://{own}")[0], 200)
        self.assertEqual(self.ask("/state?token=TOKEN", Host=f"localhost:{self.port}")[0], 200)

    def test_it_listens_on_loopback_only(self) -> None:
        sockets = [line.split() for table in Path("/proc/net").glob("tcp*") for line in table.read_text().splitlines()]
        listening = [row[1] for row in sockets if row[1].endswith(f":{self.port:04X}") and row[3] == "0A"]
        self.assertEqual(listening, [f"{socket.htonl(0x7F000001):08X}:{self.port:04X}"])
        self.fails("Address already in use", "serve", self.model, "--port", str(self.port))
        self.fails("65535", "serve", self.model, "--port", "70000", status=2)

    def test_no_request_chooses_a_file(self) -> None:
        table = str(self.write("Lifetime.csv", "param_value\n77\n"))
        for edits in ({"inputs": [table]}, {"parameters": {"Lifetime": table}}, {"parameters": {"Manual": table}},
                      {"parameters": {"Price": "$HOME/prices.csv"}}, {"microdata": {"Lamp": {}}},
                      {"mgvm": "1", "inputs": [table]}):
            for path in ("run", "scenario"):
                status, text = self.ask(f"/{path}?token=TOKEN", edits)
                self.assertEqual(status, 422, edits)
                self.assertIn("cannot be", text)
        for path in (table, "/../Lifetime.csv", "/Lifetime.csv", "/Lamps/code/Lamp.mpp"):
            self.assertEqual(self.ask(f"{path}?token=TOKEN"), (404, "{}"))
        self.assertEqual(self.ask(f"/parameter?token=TOKEN&name={table}")[0], 404)
        self.assertEqual(self.get("table", "name=Light")["table"]["values"], [20, 3])

    def test_bad_requests_do_no_harm(self) -> None:
        for body in (b"", b"{", b"[]", b"[" * 100000, b'{"members": 0}', b'{"parameters": {"Price": {"ATTIC": 1}}}'):
            self.assertEqual(self.ask("/run?token=TOKEN", body)[0], 422, body[:40])
        self.assertEqual(self.ask("/run?token=TOKEN", b" " * (65 << 20))[0], 413)
        self.assertEqual(self.ask("/run?token=TOKEN")[0], 405)
        self.assertEqual(self.settle()["stage"], "done")

    def test_a_baseline_has_the_size_of_its_variant_and_follows_the_source(self) -> None:
        self.ask("/run?token=TOKEN", {"members": 2, "parameters": {"Lifetime": 5, "SimulationCases": 40}})
        self.assertEqual(self.settle()["run"]["reference"], "baseline")
        table = self.get("table", "name=Light")["table"]
        self.assertEqual((table["reference"], table["values"], table["verdicts"]), ([40, 3], [40, 5], [-1, 2]))
        self.edit(self.source, "Lifetime * 1", "Lifetime * 2")
        eventually(lambda: self.get("table", "name=Light")["table"],
                   lambda table: (table.get("reference"), table["values"]) == ([40, 6], [40, 10]))

    def test_wide_integers_keep_their_digits(self) -> None:
        self.edit(self.defaults, "Seed = 1", f"Seed = {2 ** 53 + 1}")
        eventually(lambda: self.get("parameter", "name=SimulationSeed")["exact"] == [str(2 ** 53 + 1)])
