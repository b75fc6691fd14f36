"""Uses the page in headless Chromium, against a real server."""

import base64
import json
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from PIL import Image

from loadtest.photos import photo
from loadtest.server import Server, wait_until
from tests.web.browser import CHROMIUM, Browser

READY = "$('#download').href && $('#after').naturalWidth && $('#before').naturalWidth"
SIZE = (400, 304)
MAKE, ARTIST = 0x010F, 0x013B


@unittest.skipIf(CHROMIUM is None, "chromium isn't on PATH, and TESSERA_CHROMIUM doesn't name it")
class PageTest(unittest.TestCase):
    server: Server
    page: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.server = cls.enterClassContext(Server())
        cls.page = cls.enterClassContext(Browser())

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.page.open(self.server.url)
        self.page.events.clear()

    def tearDown(self) -> None:
        for event in self.page.events:
            details = event.get("params", {})
            self.assertNotEqual(event["method"], "Runtime.exceptionThrown", details)
            self.assertNotEqual(details.get("entry", {}).get("source"), "security", details)
            if event["method"] == "Network.requestWillBeSent":
                self.assertRegex(details["request"]["url"], r"^(data:|(blob:)?http://127\.0\.0\.1:)")

    def save_photo(self, name: str = "hills.png") -> Path:
        photo(SIZE).save(self.folder / name)
        return self.folder / name

    def upload(self, name: str = "hills.png") -> None:
        self.page.choose_file("#file", self.save_photo(name))
        self.page.wait_for(READY)

    def downloaded(self) -> bytes:
        def finished() -> list[Path]:
            return [path for path in self.page.downloads.glob("*.*") if path.suffix != ".crdownload"]

        wait_until(finished, "the download is saved")
        [path] = finished()
        data = path.read_bytes()
        path.unlink()
        return data

    def run_the_curl_command(self, prefix: str = "") -> bytes:
        subprocess.run(prefix + self.page.text("#curl"), shell=True, cwd=self.folder, check=True,
                       capture_output=True)
        return (self.folder / str(self.page.value("$('#download').download"))).read_bytes()

    def test_from_upload_to_download(self) -> None:
        self.upload()
        self.assertIn("400 × 304 PNG", self.page.text("#report"))
        self.assertRegex(self.page.text("#headline"), r"kB, \d+% smaller")
        self.page.click("#download")
        at_80 = self.downloaded()

        self.page.click("#level", across=0.2)
        quality = int(self.page.text("#level-value"))
        self.assertAlmostEqual(quality, 20, delta=4)
        self.page.wait_for(f"{READY} && $('#curl').textContent.includes('quality={quality}&')")
        self.page.click("#download")
        smaller = self.downloaded()
        self.assertLess(len(smaller), len(at_80))
        self.assertEqual(smaller, self.run_the_curl_command())
        with Image.open(self.folder / "hills-tessera.jpg") as result:
            self.assertEqual((result.format, result.size), ("JPEG", SIZE))

    def test_the_viewer_chart_and_trace(self) -> None:
        self.upload()
        self.page.wait_for("$('#chart-note').textContent.includes('at full size')")
        self.assertEqual(self.page.value("$$('#chart polyline').map(line => line.points.length)")[:2], [5, 5])
        self.assertEqual(self.page.text("#legend"), "jpegblockmaskspectraljpagpca")
        self.assertRegex(self.page.text("#chart"), "bits per pixel.*PSNR in dB")

        self.page.click("#picture", across=100 / 400, down=204 / 304)
        self.page.wait_for("$('#trace-note').textContent.includes('x=96, y=200')")
        shown = int(self.page.text("#trace td"))
        self.assertAlmostEqual(shown, photo(SIZE).convert("L").getpixel((96, 200)), delta=1)

        self.page.drag(self.page.place("#divider"), self.page.place("#viewport", across=0.8))
        self.assertEqual(self.page.value("$('#split').value"), "80")

        result = self.page.value("$('#after').src")
        self.page.click("#show-error")
        self.page.wait_for(f"{READY} && $('#after').src !== '{result}'")
        mean = self.page.value("""{
            const context = new OffscreenCanvas(400, 304).getContext('2d');
            context.drawImage($('#after'), 0, 0);
            const reds = context.getImageData(0, 0, 400, 304).data.filter((_, i) => i % 4 === 0);
            reds.reduce((sum, red) => sum + red) / reds.length }""")
        self.assertAlmostEqual(mean, 128, delta=4)

    def choose(self, element_id: str, *keys: str, expecting: str) -> None:
        self.page.value(f"$('#{element_id}').focus()")
        self.page.press(*keys)
        self.page.wait_for(f"{READY} && $('#curl').textContent.includes('{expecting}')")

    def test_format_size_target_and_metadata(self) -> None:
        exif = Image.Exif()
        exif[ARTIST] = "the tests"
        exif[MAKE] = "a camera maker"
        photo(SIZE).save(self.folder / "hills.jpg", quality=95, exif=exif)
        self.page.choose_file("#file", self.folder / "hills.jpg")
        self.page.wait_for(READY)
        self.assertIn(b"a camera maker", self.run_the_curl_command())

        self.choose("metadata", "End", "ArrowUp", expecting="metadata=copyright")
        self.choose("side", "End", expecting="width=256&height=256")
        self.assertEqual(self.page.value("[$('#before').naturalWidth, $('#after').naturalWidth]"), [256, 256])
        self.choose("codec", "ArrowDown", expecting="codec=webp")
        self.choose("target", "ArrowDown", expecting="min_score=75")
        self.assertRegex(self.page.text("#report"), r"256 × 195.*scores (7[5-9]|8\d)\.")
        self.page.click("#download")
        webp = self.downloaded()
        self.assertEqual(webp, self.run_the_curl_command())
        self.assertEqual((webp[8:12], b"the tests" in webp, b"a camera maker" in webp), (b"WEBP", True, False))

        self.choose("target", "End", expecting="max_bytes=200000")
        self.choose("level", "Home", "ArrowRight", expecting="max_bytes=3000&")
        self.assertEqual(self.page.text("#level-value"), "3.00 kB")
        self.assertLessEqual(len(self.run_the_curl_command()), 3000)

        self.choose("codec", "ArrowDown", "ArrowDown", expecting="codec=png&effort")
        self.assertTrue(self.page.value("$('#level-field').hidden && $('#target-field').hidden"))
        self.assertIn("Every pixel is the same", self.page.text("#report"))

    def test_three_formats_at_one_score(self) -> None:
        def shown() -> list[tuple[str, str, str]]:
            self.page.wait_for("$$('#cards img').every(image => image.naturalWidth)")
            return re.findall(r"(JPEG|WebP|AVIF), ([\d.]+)\skBScores (\d+)", self.page.text("#cards"))

        self.page.open(self.server.url, width=360, height=740)
        self.upload()
        at_70 = shown()
        self.assertEqual([name for name, _, _ in at_70], ["JPEG", "WebP", "AVIF"])
        self.page.value("$('#cards .window').scrollTo(40, 30)")
        self.page.wait_for("$$('#cards .window').every(view => view.scrollLeft === 40)")
        self.page.value("$('#formats-score').focus()")
        self.page.press("Home")
        self.page.wait_for("$('#formats-curl').textContent.includes('min_score=50')")
        at_50 = shown()
        subprocess.run(self.page.text("#formats-curl"), shell=True, cwd=self.folder, check=True,
                       capture_output=True)
        for better, worse, extension in zip(at_70, at_50, ("jpg", "webp", "avif"), strict=True):
            self.assertTrue(int(better[2]) >= 70 > int(worse[2]) >= 50, (better, worse))
            size = (self.folder / f"hills-tessera.{extension}").stat().st_size
            self.assertAlmostEqual(size / 1000, float(worse[1]), delta=0.06)

    def test_the_sample_and_a_chart_that_fills_as_results_come(self) -> None:
        self.page.value("""{
            const chart = $('#chart');
            window.counts = new Set();
            new MutationObserver(() => counts.add(chart.querySelectorAll('path').length))
                .observe(chart, {childList: true}) }""")
        self.page.click("#sample")
        self.page.wait_for(f"{READY} && $('#chart-note').textContent.includes('reduced to 640')")
        self.assertEqual(self.page.value("[...counts]"), [0, 5, 10, 15, 20, 25, 30])
        self.page.click("#sample-file")
        (self.folder / "sample.png").write_bytes(self.downloaded())
        self.page.click("#download")
        self.assertEqual(self.downloaded(), self.run_the_curl_command())

    def test_by_keyboard_alone(self) -> None:
        self.page.tab_to("file")
        self.upload()
        self.page.tab_to("codec")
        self.page.press("End")
        self.page.tab_to("level")
        self.page.press("ArrowLeft")
        self.page.wait_for(f"{READY} && $('#curl').textContent.includes('pca&components=35')")
        self.page.tab_to("zoom")
        self.page.press("End")
        self.assertEqual(self.page.value("$('#after').width"), 8 * 400)
        self.page.tab_to("viewport")
        self.page.press("ArrowRight", "ArrowDown")
        self.page.wait_for("$('#trace-note').textContent.includes('x=136, y=160')")
        self.page.tab_to("download")
        self.page.press("Enter")
        self.assertEqual(self.downloaded(), self.run_the_curl_command())

    def test_a_dropped_file_that_the_browser_cant_show_at_phone_width(self) -> None:
        self.page.open(self.server.url, width=360, height=740)
        data = base64.b64encode(self.save_photo("scan.tiff").read_bytes()).decode()
        self.page.value(f"""{{
            const dataTransfer = new DataTransfer();
            const bytes = Uint8Array.from(atob('{data}'), (c) => c.charCodeAt(0));
            dataTransfer.items.add(new File([bytes], '{"long" * 40}.tiff'));
            $('#drop').dispatchEvent(new DragEvent('drop', {{dataTransfer, bubbles: true}})) }}""")
        self.page.wait_for(f"{READY} && $('#chart svg') && $('#trace td')")
        self.assertIn("stands in", self.page.text("#viewer-note"))
        self.page.click("#chart-figures summary")
        self.assertEqual(self.page.value("document.documentElement.scrollWidth"), 360)

    def test_a_file_name_stays_text(self) -> None:
        name = "-<b id=made>it's \"é\" $(echo x) &amp;.png"
        self.upload(name)
        self.assertEqual(self.page.text("#file-name"), name)
        self.assertIsNone(self.page.value("$('#made')"))
        self.assertEqual(self.run_the_curl_command()[:2], b"\xff\xd8")

    def test_progress_and_errors_are_shown(self) -> None:
        self.page.value("""{
            const [progress, status] = [$('#progress'), $('#status')];
            window.seen = [];
            new MutationObserver(() => progress.hidden || seen.push(status.textContent))
                .observe(status, {childList: true}) }""")
        (self.folder / "notes.jpg").write_bytes(b"%PDF-1.7\n" + bytes(100))
        self.page.choose_file("#file", self.folder / "notes.jpg")
        self.page.wait_for("!$('#failure').hidden")
        self.assertIn("PDF", self.page.text("#failure"))
        self.assertIn("Compressing…", self.page.value("seen"))
        self.assertTrue(self.page.value("$('#progress').hidden"))
        self.upload()
        self.assertTrue(self.page.value("$('#failure').hidden"))

    def test_it_asks_for_the_key_where_one_is_set(self) -> None:
        self.assertTrue(self.page.value("$('#key-form').hidden"))
        with Server("--api-key", "open-sesame-12345") as server:
            self.page.open(server.url)
            self.page.wait_for("document.activeElement.id === 'key'")
            self.page.call("Input.insertText", text="wrong")
            self.page.press("Enter")
            self.page.wait_for("$('#key-label').textContent.includes('accept')")
            self.page.choose_file("#file", self.save_photo())
            self.page.call("Input.insertText", text="open-sesame-12345")
            self.page.press("Enter")
            self.page.wait_for(READY)
            self.assertNotIn("sesame", json.dumps(self.page.value("[document.body.innerHTML, location.href]")))
            result = self.run_the_curl_command("TESSERA_API_KEY=open-sesame-12345; ")
            self.assertEqual(result[:2], b"\xff\xd8")
