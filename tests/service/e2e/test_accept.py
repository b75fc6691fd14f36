"""codec=auto and the Accept header."""

from service_case import JPEG, SharedServerCase, request_head

from loadtest.photos import encode, photo

BROWSER = "image/avif,image/webp,image/apng,image/*,*/*;q=0.8"


class Accept(SharedServerCase):
    def test_auto_follows_the_header_and_says_so(self) -> None:
        sticker = photo((64, 48))
        sticker.putalpha(128)
        for upload, accept, expected in (
            (JPEG, BROWSER, "avif"),
            (JPEG, "image/avif;q=0.5, image/webp", "webp"),
            (JPEG, "*/*", "jpeg"),
            (encode(sticker, "PNG"), "*/*", "png"),
            (encode(sticker, "PNG"), "image/jpeg, image/webp;q=0.1", "webp"),
        ):
            with self.subTest(accept):
                target = "/v1/compress?format=auto&width=64"
                reply = self.client().post(target, upload, {"Accept": accept})
                self.assertEqual(reply.headers["Content-Type"], f"image/{expected}")
                self.assertEqual(reply.report()["output"]["codec"], expected)
                self.assertEqual(reply.headers["Vary"], "Accept")

    def test_two_headers_are_one_list(self) -> None:
        headers = "Accept: image/webp", "Accept: image/png;q=0.5"
        head = request_head("/v1/compress?codec=auto&width=64", len(JPEG), *headers)
        self.assertEqual(self.wire(head + JPEG).reply().headers["Content-Type"], "image/webp")

    def test_a_named_codec_does_not_vary(self) -> None:
        reply = self.client().post("/v1/compress?width=64", JPEG, {"Accept": BROWSER})
        self.assertEqual(reply.headers["Content-Type"], "image/jpeg")
        self.assertNotIn("Vary", reply.headers)

    def test_a_rendition_may_be_auto(self) -> None:
        target = "/v1/renditions?a.codec=auto&a.width=64&b.width=32"
        reply = self.client().post(target, JPEG, {"Accept": "image/webp"})
        self.assertIn(b'filename="a.webp"', reply.body)
        self.assertIn(b'filename="b.jpg"', reply.body)
        self.assertEqual(reply.headers["Vary"], "Accept")

    def test_the_error_view_opens_each_format(self) -> None:
        grey = encode(photo((64, 48)).convert("L"), "PNG")
        for codec in ("webp", "avif", "png"):
            reply = self.client().post(f"/v1/inspect?view=error&codec={codec}", grey)
            self.assertEqual((reply.status, reply.headers["Content-Type"]), (200, "image/png"))
