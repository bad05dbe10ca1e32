//! Bytes as text, whichever editor saved them.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Text in any common encoding, with `\n` line ends and plain spaces and minus signs.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (mut text, _, _) = encoding_of(bytes).decode(bytes);
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = with_plain_line_ends(&text).into();
    }
    if !text.is_ascii() {
        for (typeset, plain) in [('\u{a0}', " "), ('\u{2212}', "-"), ('\u{feff}', "")] {
            if text.contains(typeset) {
                text = text.replace(typeset, plain).into();
            }
        }
    }
    // DOS editors end a file with Ctrl-Z, and some copies are padded with zeros.
    let length = text.trim_end_matches(['\u{1a}', '\0']).len();
    if length < text.len() {
        text.to_mut().truncate(length);
    }
    text
}

/// `\r\n`, a lone `\r`, and the `\r\r\n` of a file that was converted twice each become `\n`.
fn with_plain_line_ends(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut start = 0;
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        plain.push_str(&text[start..at]);
        start = at + 1;
        if !text[start..].starts_with('\n') && !text[start..].starts_with("\r\n") {
            plain.push('\n');
        }
    }
    plain + &text[start..]
}

fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    let head = &bytes[..bytes.len().min(200)];
    let zeros = |offset| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0) * 4 > head.len(), zeros(1) * 4 > head.len()) {
        (false, true) => return UTF_16LE,
        (true, false) => return UTF_16BE,
        _ => {}
    }
    if Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        return UTF_8;
    }
    // Only names and comments are at stake: the figures are ASCII in every candidate.
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()).take(500) {
        detector.feed(line, false);
    }
    detector.guess(None, Utf8Detection::Deny)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_becomes_one_newline() {
        assert_eq!(decode(b"a\r\nb\rc\r\r\nd\r\re\r\n\r\nf\r\r\r\n\r"), "a\nb\nc\nd\n\ne\n\nf\n\n\n");
    }

    #[test]
    fn legacy_code_pages_keep_their_names() {
        for (encoding, text) in [
            (encoding_rs::GBK, "% 北京变电站的母线数据\n"),
            (encoding_rs::WINDOWS_1252, "% Réseau d'essai de la Côte\n"),
        ] {
            assert_eq!(decode(&encoding.encode(text).0), text);
        }
    }
}
