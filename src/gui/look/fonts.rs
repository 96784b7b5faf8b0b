//! The bundled fonts: Inter for the controls, and DejaVu Sans for figures and for IPA.

use std::sync::Arc;

use egui::{Context, FontData, FontDefinitions, FontFamily, FontId};

use crate::figure::{Estimate, Face, Measure, Style, is_cjk};

pub(super) const DEJAVU: &[u8] = include_bytes!("../../../assets/fonts/DejaVuSans.ttf");
const STRONG: &str = "Inter SemiBold";
const UPRIGHT: &str = "DejaVu Sans";
const ITALIC: &str = "DejaVu Sans Oblique";
const BOLD: &str = "DejaVu Sans Bold";
const BUNDLED: [(&str, &[u8]); 5] = [
    (
        "Inter",
        include_bytes!("../../../assets/fonts/Inter-Regular.otf"),
    ),
    (
        STRONG,
        include_bytes!("../../../assets/fonts/Inter-SemiBold.otf"),
    ),
    (UPRIGHT, DEJAVU),
    (
        ITALIC,
        include_bytes!("../../../assets/fonts/DejaVuSans-Oblique.ttf"),
    ),
    (
        BOLD,
        include_bytes!("../../../assets/fonts/DejaVuSans-Bold.ttf"),
    ),
];

fn family(name: &str) -> FontFamily {
    FontFamily::Name(name.into())
}

/// The face of headings and of names that matter.
pub(crate) fn strong(size: f32) -> FontId {
    FontId::new(size, family(STRONG))
}

/// The font in which a figure's face is set at this zoom.
pub(crate) fn of_face(face: Face, zoom: f32) -> FontId {
    let name = match face.style {
        Style::Upright => UPRIGHT,
        Style::Italic => ITALIC,
        Style::Bold => BOLD,
    };
    // Every distinct size takes room in the glyph atlas.
    FontId::new((face.size * zoom * 4.0).floor() / 4.0, family(name))
}

pub(crate) fn bundled() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    for (name, bytes) in BUNDLED {
        fonts
            .font_data
            .insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
    }
    let named = [STRONG, UPRIGHT, ITALIC, BOLD].map(|name| (family(name), name));
    for (family, first) in named.into_iter().chain([
        (FontFamily::Proportional, "Inter"),
        (FontFamily::Monospace, "Hack"),
    ]) {
        let mut names = Vec::from([first, UPRIGHT, "NotoEmoji-Regular"].map(str::to_owned));
        names.dedup();
        fonts.families.insert(family, names);
    }
    fonts
}

/// Measures with the window's own fonts, from any thread.
pub(crate) struct Metrics(pub(crate) Context);

impl Measure for Metrics {
    fn advance(&self, character: char) -> f32 {
        let font = FontId::new(100.0, family(UPRIGHT));
        let advance = self
            .0
            .fonts_mut(|fonts| fonts.glyph_width(&font, character))
            / 100.0;
        // A figure may be set before the system's font for this character has been found.
        if advance == 0.0 || is_cjk(character) {
            Estimate.advance(character)
        } else {
            advance
        }
    }
}
