//! A choice among the classes of LAS.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::io::message::{invalid, quoted};

/// The classes of LAS points to read. The default is all but the noise, which has 7 and 18.
///
/// It is collected from numbers, or parsed from a list such as `2,6` or from `all`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Classes([u64; 4]);

impl Classes {
    /// Every class, noise included.
    pub const ALL: Self = Self([u64::MAX; 4]);

    pub(super) const NONE: Self = Self([0; 4]);

    /// Whether `class` is one of them.
    #[inline]
    pub fn contains(&self, class: u8) -> bool {
        self.0[usize::from(class / 64)] >> (class % 64) & 1 == 1
    }

    #[inline]
    pub(super) fn insert(&mut self, class: u8) {
        self.0[usize::from(class / 64)] |= 1 << (class % 64);
    }

    pub(super) fn iter(self) -> impl Iterator<Item = u8> {
        (0..=u8::MAX).filter(move |&class| self.contains(class))
    }
}

impl Default for Classes {
    fn default() -> Self {
        const NOISE: [u8; 2] = [7, 18];
        Self::ALL.iter().filter(|class| !NOISE.contains(class)).collect()
    }
}

impl FromIterator<u8> for Classes {
    fn from_iter<T: IntoIterator<Item = u8>>(numbers: T) -> Self {
        let mut classes = Self::NONE;
        numbers.into_iter().for_each(|class| classes.insert(class));
        classes
    }
}

impl FromStr for Classes {
    type Err = Error;

    fn from_str(list: &str) -> Result<Self> {
        if list.eq_ignore_ascii_case("all") {
            return Ok(Self::ALL);
        }
        list.split(',').map(|class| class.trim().parse::<u8>()).collect::<Result<_, _>>().map_err(|_| {
            invalid(format!("the classes are numbers up to 255, such as 2,6, or all; not {}", quoted(list.as_bytes())))
        })
    }
}

impl fmt::Display for Classes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.iter().map(|class| class.to_string()).collect::<Vec<_>>().join(","))
    }
}
