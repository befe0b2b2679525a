//! Numbers as programs and spreadsheets write them.

use super::DecimalMark;
use crate::io::message::quoted;

/// The longest number that is tidied before it is parsed. A double has 17 digits.
const LONGEST_NUMBER: usize = 96;

/// How a file writes its numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Notation {
    pub mark: DecimalMark,
    /// Whether the mark is known, not inferred. Only then is `1,234` taken for a thousand and more.
    pub is_stated: bool,
}

impl Notation {
    pub fn inferred(mark: DecimalMark) -> Self {
        Self { mark, is_stated: false }
    }

    /// The value of `text`, correctly rounded, if all of it is one number.
    #[inline]
    pub fn parse(self, text: &[u8]) -> Option<f64> {
        if self.mark == DecimalMark::Point
            && let Ok(value) = fast_float2::parse(text)
        {
            return Some(value);
        }
        parse_unusual(text, self)
    }
}

/// Takes decimal commas, grouped thousands, typeset minus signs, Fortran's exponents, and what old C
/// libraries print for values that are not finite.
fn parse_unusual(text: &[u8], Notation { mark, is_stated }: Notation) -> Option<f64> {
    let (decimal, other) = if mark == DecimalMark::Point { (b'.', b',') } else { (b',', b'.') };
    let (sign, mut rest) = match text {
        [b'-', rest @ ..] | [0xe2, 0x88, 0x92, rest @ ..] | [0xe2, 0x80, 0x93, rest @ ..] => (-1.0, rest),
        [b'+', rest @ ..] => (1.0, rest),
        _ => (1.0, text),
    };
    if [&b"1.#INF"[..], b"1.#IND", b"1.#QNAN", b"1.#SNAN", b"nan("].iter().any(|start| rest.starts_with(start)) {
        return Some(f64::NAN);
    }
    if matches!(rest, [b'+' | b'-', ..] | [.., b',']) {
        return None;
    }
    let (mut tidy, mut len) = ([0; LONGEST_NUMBER], 0);
    let (mut in_whole_part, mut groups) = (true, 0);
    while let [first, tail @ ..] = rest {
        let after_separator = match rest {
            [b'\'' | b' ' | 0xa0, tail @ ..] | [0xc2, 0xa0, tail @ ..] | [0xe2, 0x80, 0xaf | 0x99, tail @ ..] => {
                Some(tail)
            }
            _ => (*first == other).then_some(tail),
        };
        if let Some(tail) = after_separator {
            let leads = groups > 0 || ((1..=3).contains(&len) && tidy[0] != b'0');
            if !in_whole_part || !leads || tail.iter().take_while(|byte| byte.is_ascii_digit()).count() != 3 {
                return None;
            }
            (groups, rest) = (groups + 1, tail);
            continue;
        }
        in_whole_part &= first.is_ascii_digit();
        *tidy.get_mut(len)? = match *first {
            byte if byte == decimal => b'.',
            b'D' | b'd' => b'e',
            byte => byte,
        };
        (len, rest) = (len + 1, tail);
    }
    if groups > 0 && !is_stated && !tidy.contains(&b'.') {
        return None;
    }
    fast_float2::parse::<f64, _>(&tidy[..len]).ok().map(|value| sign * value)
}

/// A number in a format whose decimal mark is the point. A comma, as a program writes it that prints in
/// its user's locale, can mean nothing else there.
#[inline]
pub(super) fn real(word: &[u8]) -> Result<f64, String> {
    let mark = |word: &[u8]| if word.contains(&b'.') { DecimalMark::Point } else { DecimalMark::Comma };
    fast_float2::parse(word)
        .ok()
        .or_else(|| parse_unusual(word, Notation::inferred(mark(word))))
        .ok_or_else(|| not_a_number(word))
}

pub(super) fn not_a_number(word: &[u8]) -> String {
    format!("{} is not a number", quoted(word))
}

/// The next three of `words`, as numbers.
#[inline]
pub(super) fn triple<'a>(words: &mut impl Iterator<Item = &'a [u8]>) -> Result<[f64; 3], String> {
    let mut values = [0.0; 3];
    for (found, value) in values.iter_mut().enumerate() {
        *value = real(words.next().ok_or_else(|| format!("there are {found} numbers where 3 belong"))?)?;
    }
    Ok(values)
}

/// A whole number that is not negative.
pub(super) fn count(word: &[u8]) -> Result<u64, String> {
    str::from_utf8(word)
        .ok()
        .and_then(|text| text.parse().ok())
        .ok_or_else(|| format!("{} is not a count", quoted(word)))
}
