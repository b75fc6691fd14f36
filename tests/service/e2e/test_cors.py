"""Calls from the pages of other origins."""

from service_case import JPEG, ServiceCase

from loadtest.client import Reply

GALLERY = "https://photos.example"
ALLOW_ORIGIN = "Access-Control-Allow-Origin"


class CrossOrigin(ServiceCase):
    def preflight(self, origin: str) -> Reply:
        asking = {"Origin": origin, "Access-Control-Request-Method": "POST"}
        return self.client().request("OPTIONS", "/v1/compress?quality=70", None, asking)

    def test_no_origin_is_allowed_by_default(self) -> None:
        self.start()
        self.assertEqual(self.preflight(GALLERY).status, 405)
        reply = self.client().post("/v1/compress", JPEG, {"Origin": GALLERY})
        self.assertNotIn(ALLOW_ORIGIN, reply.headers)

    def test_a_preflight_needs_no_key_but_the_request_does(self) -> None:
        self.start("--cors-origin", GALLERY, "--api-key", "sesame")
        reply = self.preflight(GALLERY)
        self.assertEqual((reply.status, reply.headers[ALLOW_ORIGIN]), (204, GALLERY))
        self.assertEqual(reply.headers["Access-Control-Allow-Methods"], "POST")
        self.assertIn("Authorization", reply.headers["Access-Control-Allow-Headers"])
        self.assertNotIn("Content-Length", reply.headers)
        for key, status in (("wrong", 401), ("sesame", 200)):
            headers = {"Origin": GALLERY, "Authorization": f"Bearer {key}"}
            reply = self.client().post("/v1/compress", JPEG, headers)
            self.assertEqual((reply.status, reply.headers[ALLOW_ORIGIN]), (status, GALLERY))
            self.assertIn("Tessera-Metrics", reply.headers["Access-Control-Expose-Headers"])

    def test_origins_match_whole_however_they_were_typed(self) -> None:
        typed = "HTTPS://Photos.Example:443/, http://localhost:3000"
        self.start("--cors-origin", typed, "--cors-origin", "app://local")
        for origin in (GALLERY, "http://localhost:3000", "app://local"):
            self.assertEqual(self.preflight(origin).headers[ALLOW_ORIGIN], origin)
        for origin in (GALLERY + ".test", "http://photos.example", "http://localhost", "null"):
            reply = self.preflight(origin)
            self.assertNotIn(ALLOW_ORIGIN, reply.headers)
            self.assertEqual(reply.headers["Vary"], "Origin")

    def test_a_star_allows_any(self) -> None:
        self.start(TESSERA_CORS_ORIGIN="*")
        self.assertEqual(self.preflight(GALLERY).headers[ALLOW_ORIGIN], "*")
