//! Type faces, and how wide a text is in them.

use unicode_normalization::char::is_combining_mark;

/// The style of a face of DejaVu Sans, in which all figures are set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Style {
    Upright,
    Italic,
    Bold,
}

/// A style at a size, in points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Face {
    pub(crate) style: Style,
    pub(crate) size: f32,
}

impl Face {
    pub(crate) const fn new(style: Style, size: f32) -> Self {
        Self { style, size }
    }
}

/// Tells a layout how much room a text takes.
pub(crate) trait Measure {
    /// The advance of a character outside ASCII, in ems.
    fn advance(&self, character: char) -> f32;

    fn width(&self, text: &str, face: Face) -> f32 {
        let ems = |character: char| match ASCII_ADVANCES.get((character as usize).wrapping_sub(32))
        {
            Some(&hundredths) => f32::from(hundredths) / 100.0,
            None => self.advance(character),
        };
        let weight = if face.style == Style::Bold { 1.14 } else { 1.0 };
        text.chars().map(ems).sum::<f32>() * face.size * weight
    }
}

/// Measures with no font at hand, erring on the wide side.
pub(crate) struct Estimate;

impl Measure for Estimate {
    fn advance(&self, character: char) -> f32 {
        match character {
            _ if is_combining_mark(character) => 0.0,
            '…' | '\u{1100}'.. => 1.0,
            _ => 0.75,
        }
    }
}

/// DejaVu Sans's advances from the blank to the tilde, in hundredths of an em.
const ASCII_ADVANCES: [u8; 95] = [
    32, 40, 46, 84, 64, 95, 78, 27, 39, 39, 50, 84, 32, 36, 32, 34, 64, 64, 64, 64, 64, 64, 64, 64,
    64, 64, 34, 34, 84, 84, 84, 53, 100, 68, 69, 70, 77, 63, 58, 77, 75, 29, 29, 66, 56, 86, 75,
    79, 60, 79, 69, 63, 61, 73, 68, 99, 69, 61, 69, 39, 34, 39, 84, 50, 50, 61, 63, 55, 63, 62, 35,
    63, 63, 28, 28, 58, 28, 97, 63, 61, 63, 63, 41, 52, 39, 63, 59, 82, 59, 59, 52, 64, 34, 64, 84,
];

pub(crate) fn is_cjk(letter: char) -> bool {
    matches!(letter, '\u{1100}'..='\u{11ff}' | '\u{2e80}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}' | '\u{ff01}'..='\u{ff60}')
}
