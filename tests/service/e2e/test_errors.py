"""Requests that are wrong, each with its status and code."""

from service_case import JPEG, SharedServerCase, large_ppm, request_head

from loadtest.photos import encode, files_claiming, photo


class BadRequests(SharedServerCase):
    def test_bad_options(self) -> None:
        for query, name in (
            ("quality=101", "quality"),
            ("qualty=5", "qualty"),
            ("%ff%0d%0a=1", ""),
        ):
            reply = self.client().post(f"/v1/compress?{query}", JPEG)
            self.assert_problem(reply, 400, "invalid_option", name)

    def test_empty_bodies(self) -> None:
        self.assert_problem(self.client().post("/v1/compress", b""), 400, "empty_body")
        self.assert_problem(self.client().post("/v1/compress", iter([])), 400, "empty_body")

    def test_bad_forms(self) -> None:
        form = {"Content-Type": "multipart/form-data; boundary=b"}
        field = b"--b\r\nContent-Disposition: form-data; name=a\r\n\r\n1\r\n"
        file = field.replace(b"name=", b"filename=")
        for body, code in (
            (field + b"--b--", "no_file"),
            (file + file + b"--b--", "too_many_files"),
            (file, "malformed_form"),
        ):
            self.assert_problem(self.client().post("/v1/compress", body, form), 400, code)

    def test_unknown_path(self) -> None:
        self.assert_problem(self.client().get("/web/../../etc/passwd"), 404, "not_found")

    def test_wrong_method(self) -> None:
        reply = self.client().get("/v1/compress")
        self.assert_problem(reply, 405, "method_not_allowed")
        self.assertEqual(reply.headers["Allow"], "POST")

    def test_a_tiny_file_that_claims_a_huge_size(self) -> None:
        for file in files_claiming(60_000, 60_000).values():
            reply = self.client().post("/v1/compress", file)
            self.assert_problem(reply, 413, "image_too_large", "60000x60000")

    def test_not_an_image(self) -> None:
        reply = self.client().post("/v1/compress", b"%PDF-1.7\n" * 10)
        self.assert_problem(reply, 415, "unsupported_format", "PDF")

    def test_a_cut_off_image_and_a_target_out_of_reach(self) -> None:
        for target, file in (("/v1/compress", JPEG[:2000]), ("/v1/compress?max_bytes=10", JPEG)):
            reply = self.client().post(target, file)
            self.assert_problem(reply, 422, reply.json()["code"])

    def test_what_is_not_http(self) -> None:
        post = b"POST /v1/compress HTTP/1.1\r\nHost: test\r\n"
        chunked = post + b"Transfer-Encoding: chunked\r\n"
        for request, status, code in (
            (b"\x16\x03\x01\x02\x00\x01\x00", 400, "bad_request"),
            (post + b"Content-Length: -1\r\n\r\n", 400, "bad_request"),
            (post + b"Content-Length: 1\r\nContent-Length: 2\r\n\r\n", 400, "bad_request"),
            (chunked + b"Content-Length: 5\r\n\r\n", 400, "bad_request"),
            (post + b"Content-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n", 400, "bad_request"),
            (post + b"Content-Length : 5\r\n\r\n", 400, "bad_request"),
            (chunked + b"\r\nzz\r\n", 400, "bad_request"),
            (chunked + b"\r\n1;" + b"x" * 20_000, 400, "bad_request"),
            (chunked + b"\r\nffffffffffffffff\r\n", 413, "upload_too_large"),
            (post + b"Expect: miracles\r\nContent-Length: 1\r\n\r\n", 417, "expectation_failed"),
            (post + b"Cookie: " + b"x" * 20_000 + b"\r\n\r\n", 431, "headers_too_large"),
            (post + b"Transfer-Encoding: gzip\r\n\r\n", 501, "unsupported_transfer_encoding"),
        ):
            with self.subTest(request[:80]):
                wire = self.wire(request)
                self.assert_problem(wire.reply(), status, code)
                self.assertTrue(wire.ended())

    def test_a_request_has_one_well_formed_host(self) -> None:
        def status(version: str, *hosts: str) -> int:
            lines = [f"GET /healthz HTTP/{version}", *(f"hOsT: {host}" for host in hosts), "", ""]
            return self.wire("\r\n".join(lines).encode()).reply().status

        self.assertEqual([status("1.1"), status("1.0")], [400, 200])
        self.assertEqual([status("1.1", "a", "a"), status("1.0", "a", "b")], [400, 400])
        for host in ("", "a", "my_app.test.:8080", "127.0.0.1:", "[::1]", "[fe80::1%25eth0]:80"):
            self.assertEqual(status("1.1", host), 200, host)
        for host in ("a b", "a, b", "a/b", "user@a", "a:b", "a:1:2", "[::1", "[::1]x", "é"):
            self.assertEqual(status("1.1", host), 400, host)


class Limits(SharedServerCase):
    flags = "--max-upload 1 --max-megapixels 1 --max-side 2000 --max-scans 3".split()

    def test_an_early_refusal_reaches_a_client_that_sends_everything_first(self) -> None:
        client = self.client()
        self.assert_problem(client.post("/v1/compress", large_ppm()), 413, "upload_too_large")
        for body in ([large_ppm()], [large_ppm()[:65536]] * 500):
            self.assert_problem(client.post("/v1/compress", body), 413, "upload_too_large", "1 MiB")
        self.assert_problem(client.post("/v1/compress?a=b", large_ppm()), 400, "invalid_option")
        self.assert_problem(client.post("/v2", large_ppm()), 404, "not_found")

    def test_an_upload_is_judged_by_its_header(self) -> None:
        wire = self.wire(request_head("/v1/compress", (1 << 20) + 1))
        self.assert_problem(wire.reply(), 413, "upload_too_large")

    def test_an_upload_of_exactly_the_limit_passes(self) -> None:
        file = JPEG.ljust(1 << 20, b"\0")
        self.assert_photo(self.client().post("/v1/compress", file))
        self.assert_photo(self.client().post("/v1/compress", [file]))

    def test_pixels_and_sides(self) -> None:
        for size in ((1001, 1000), (2001, 1)):
            reply = self.client().post("/v1/compress", files_claiming(*size)["png"])
            self.assert_problem(reply, 413, "image_too_large")

    def test_scans(self) -> None:
        reply = self.client().post(
            "/v1/compress", encode(photo((64, 64)), "JPEG", progressive=True)
        )
        self.assert_problem(reply, 413, "too_many_scans")


class ApiKey(SharedServerCase):
    flags = ["--api-key", "sesame"]

    def test_only_the_key_is_accepted(self) -> None:
        for offer in (
            "",
            "Bearer",
            "Bearer sesam",
            "Bearer sesamesesame",
            "Basic sesame",
            "sesame",
        ):
            reply = self.client().post("/v1/compress", JPEG, {"Authorization": offer})
            self.assert_problem(reply, 401, "unauthorized")
            self.assertEqual(reply.headers["WWW-Authenticate"], "Bearer")
        self.assert_photo(
            self.client().post("/v1/compress", JPEG, {"Authorization": "bearer sesame"})
        )
        self.assertNotIn("sesame", self.server.log_text() + "".join(self.server.greeting))

    def test_the_probes_and_the_page_stay_open(self) -> None:
        statuses = [
            self.client().get(path).status for path in ("/healthz", "/readyz", "/", "/metrics")
        ]
        self.assertEqual(statuses, [200, 200, 200, 401])
