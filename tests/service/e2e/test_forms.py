"""Options in a form's fields, and fields that are no options."""

from service_case import JPEG, SharedServerCase

from loadtest.client import Reply


class Forms(SharedServerCase):
    def post(self, fields: dict[bytes, bytes], target: str = "/v1/compress") -> Reply:
        parts = [b'name="%s"\r\n\r\n%s' % field for field in fields.items()]
        parts.append(b'name="f"; filename="a"\r\n\r\n' + JPEG)
        form = b"".join(b"--x\r\nContent-Disposition: form-data; %s\r\n" % part for part in parts)
        kind = {"Content-Type": "multipart/form-data; boundary=x"}
        return self.client().post(target, form + b"--x--\r\n", kind)

    def warning(self, reply: Reply) -> str:
        self.assertEqual(reply.status, 200, reply.body[:300])
        [detail] = [w["detail"] for w in reply.report()["warnings"] if w["code"] == "unknown_field"]
        return str(detail)

    def test_options_are_read_as_browsers_and_files_leave_them(self) -> None:
        reply = self.post({b"Width": b"64\r\n", b"height": b"", b"progressive": b"on"})
        self.assert_photo(reply, (64, 48))
        self.assertEqual(reply.report()["warnings"], [])
        self.assertIn(b"\xff\xc2", reply.body)

    def test_a_size_may_have_a_unit(self) -> None:
        with_unit = self.post({b"max_bytes": b"4.5 kB"})
        self.assert_photo(with_unit)
        self.assertEqual(with_unit.body, self.post({b"max_bytes": b"4500"}).body)

    def test_a_mistyped_option_is_refused(self) -> None:
        for name, right in ((b"metdata", "metadata"), (b"Max-Bytes", "max_bytes")):
            self.assert_problem(self.post({name: b"1"}), 400, "invalid_option", f"mean {right}?")

    def test_other_fields_change_nothing_and_are_named(self) -> None:
        reply = self.post({b"strip": b"true", b"w": b"100", b"remove_gps": b"", b"weight": b"9"})
        self.assertEqual(reply.body, self.post({}).body)
        for words in ("'strip', 'w', 'remove_gps', 'weight'.", "metadata=strip", "=no-location"):
            self.assertIn(words, self.warning(reply))

    def test_a_reply_with_no_report_of_its_own_has_the_warning_too(self) -> None:
        for target in ("/v1/decompress", "/v1/inspect"):
            self.assertIn("'album'", self.warning(self.post({b"album": b"1"}, target)))

    def test_names_stay_text_and_take_little_room(self) -> None:
        odd = [b"a\nSet-Cookie: b", b"\xff\x00\x1b[2J", "qualité de l'été".encode(), b"<b>\\\\"]
        reply = self.post({name: b"secret" for name in odd})
        self.assertNotIn("Set-Cookie", reply.headers)
        self.assertIn("'qualité de l'été'", self.warning(reply))
        self.assertNotIn("secret", self.warning(reply))
        crowded = self.post({b"%d" % i + "é".encode() * 2000: b"1" for i in range(250)})
        self.assertIn("'0ééé", self.warning(crowded))
        self.assertLess(len(crowded.headers["Tessera-Metrics"]), 4096)
