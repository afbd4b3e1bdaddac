//! Which side of a surface the material is on, and which way a screw winds.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Side {
    External,
    Internal,
}

impl Side {
    pub const WORDS: &[&str] = &["external", "internal"];

    pub fn named(word: &str) -> Option<Self> {
        [Self::External, Self::Internal].into_iter().find(|side| side.word() == word)
    }

    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize]
    }

    /// 1 where the air lies at a greater radius than the material, and −1 where it lies within.
    #[inline(always)]
    pub fn sign(self) -> f64 {
        self.pick(1.0, -1.0)
    }

    pub fn pick<T>(self, external: T, internal: T) -> T {
        if self == Self::External { external } else { internal }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Hand {
    Right,
    Left,
}

impl Hand {
    pub const WORDS: &[&str] = &["right", "left"];

    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize]
    }

    #[inline(always)]
    pub fn sign(self) -> f64 {
        if self == Self::Right { 1.0 } else { -1.0 }
    }
}
