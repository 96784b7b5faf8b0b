//! Fonts from the system, for the letters that the bundled ones lack.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use egui::{Context, FontData, FontFamily};
use skrifa::MetadataProvider;

use super::fonts::DEJAVU;
use crate::figure::is_cjk;
use crate::grammar::Grammar;
use crate::gui::work::{Job, Same, Workers};

/// Looks for a font whenever a grammar or a sentence brings a character that is new.
#[derive(Default)]
pub(crate) struct Finder {
    grammar: Option<Same<Grammar>>,
    /// The characters outside ASCII that have been dealt with.
    seen: BTreeSet<char>,
    job: Option<Job<(BTreeSet<char>, Fallbacks)>>,
}

impl Finder {
    /// Gives advice, once, if some letters cannot be shown.
    pub(crate) fn follow(
        &mut self,
        workers: &Workers,
        grammar: &Arc<Grammar>,
        sentence: &str,
    ) -> Option<String> {
        if let Some((new, mut fallbacks)) = Job::finish(&mut self.job) {
            self.seen.extend(new);
            fallbacks.install(&workers.context);
            return fallbacks.advice();
        }
        let is_new = |seen: &BTreeSet<char>, character: &char| {
            !character.is_ascii() && !character.is_control() && !seen.contains(character)
        };
        let mut new: BTreeSet<_> = sentence
            .chars()
            .filter(|character| is_new(&self.seen, character))
            .collect();
        let grammar =
            Some(Same::of(grammar)).filter(|grammar| self.grammar.as_ref() != Some(grammar));
        if self.job.is_none() && (grammar.is_some() || !new.is_empty()) {
            self.grammar = grammar.clone().or(self.grammar.take());
            let seen = self.seen.clone();
            self.job = Some(workers.start(move |_| {
                let texts = grammar.iter().flat_map(|grammar| {
                    grammar
                        .sources()
                        .files()
                        .map(|file| grammar.sources().text(file))
                });
                new.extend(
                    texts
                        .filter(|text| !text.is_ascii())
                        .flat_map(|text| text.chars())
                        .filter(|character| is_new(&seen, character)),
                );
                let fallbacks = Fallbacks::find(&new);
                (new, fallbacks)
            }));
        }
        None
    }
}

/// System fonts that were found for some text, and the letters that no font has.
#[derive(Default)]
struct Fallbacks {
    fonts: Vec<(String, FontData)>,
    missing: BTreeSet<char>,
}

impl Fallbacks {
    /// Searches the system's fonts only if the bundled ones lack one of `characters`.
    fn find(characters: &BTreeSet<char>) -> Self {
        let missing = characters - &covered(DEJAVU, 0, characters);
        let mut database = fontdb::Database::new();
        if !missing.is_empty() {
            database.load_system_fonts();
        }
        Self::among(&database, missing)
    }

    /// Takes the font that has most of what is missing, until no font has any of it.
    fn among(database: &fontdb::Database, mut missing: BTreeSet<char>) -> Self {
        let region = cjk_region(&missing);
        let upright = database
            .faces()
            .filter(|face| face.style == fontdb::Style::Normal);
        let mut candidates: Vec<_> = upright
            .filter_map(|face| {
                Some((
                    face,
                    database
                        .with_face_data(face.id, |data, index| covered(data, index, &missing))?,
                ))
            })
            .collect();
        let mut fonts = Vec::new();
        loop {
            candidates.retain(|(_, has)| !has.is_disjoint(&missing));
            let best = candidates.iter().max_by_key(|(face, has)| {
                let name = &face.post_script_name;
                let plain = (
                    face.weight == fontdb::Weight::NORMAL,
                    name.contains("Sans"),
                    !name.contains("Mono"),
                );
                (
                    has.intersection(&missing).count().ilog2(),
                    plain,
                    name.contains(region),
                )
            });
            let Some((face, has)) = best else {
                return Self { fonts, missing };
            };
            let data = database.with_face_data(face.id, |data, index| FontData {
                index,
                ..FontData::from_owned(data.to_vec())
            });
            fonts.extend(data.map(|data| (face.post_script_name.clone(), data)));
            missing = &missing - has;
        }
    }

    /// Adds the fonts to every family.
    fn install(&mut self, context: &Context) {
        let families = context.fonts(|fonts| fonts.families());
        for (name, data) in self.fonts.drain(..) {
            let last = |family: &FontFamily| InsertFontFamily {
                family: family.clone(),
                priority: FontPriority::Lowest,
            };
            context.add_font(FontInsert::new(
                &name,
                data,
                families.iter().map(last).collect(),
            ));
        }
    }

    /// What to install, if some letters cannot be shown.
    fn advice(&self) -> Option<String> {
        let letter = *self
            .missing
            .iter()
            .find(|character| character.is_alphabetic())?;
        let (letters, font, package) = match self.missing.iter().any(|&letter| is_cjk(letter)) {
            true => (
                "Chinese, Japanese or Korean text".to_owned(),
                "Noto Sans CJK",
                "fonts-noto-cjk",
            ),
            false => (
                format!("letters such as U+{:04X}", u32::from(letter)),
                "Noto Sans",
                "fonts-noto-core",
            ),
        };
        Some(format!(
            "No font here can show {letters}. Install {font} (on Debian and Ubuntu: {package}), and start Pleach again."
        ))
    }
}

fn covered(font: &[u8], index: u32, wanted: &BTreeSet<char>) -> BTreeSet<char> {
    let Ok(font) = skrifa::FontRef::from_index(font, index) else {
        return BTreeSet::new();
    };
    // egui draws outlines only, so a font of bitmaps covers nothing.
    let (map, outlines) = (font.charmap(), font.outline_glyphs());
    wanted
        .iter()
        .copied()
        .filter(|&character| outlines.format().is_some() && map.map(character).is_some())
        .collect()
}

/// Han characters have regional forms, and the other scripts of a text tell its region.
fn cjk_region(text: &BTreeSet<char>) -> &'static str {
    let count = |script: std::ops::RangeInclusive<char>| text.range(script).count();
    match (
        count('\u{3041}'..='\u{30ff}'),
        count('\u{ac00}'..='\u{d7af}'),
    ) {
        (kana, hangul) if hangul > kana => "kr",
        (20.., _) => "jp",
        _ => "sc",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ipa_and_cyrillic_need_no_system_font() {
        let fallbacks = Fallbacks::find(&"ʃʔɬŋʷ ɐ̃ собака".chars().collect());
        assert!(fallbacks.fonts.is_empty() && fallbacks.advice().is_none());
    }

    #[test]
    fn a_font_is_taken_for_what_it_has_and_the_rest_is_named() {
        let mut database = fontdb::Database::new();
        database.load_font_data(DEJAVU.to_vec());
        let fallbacks = Fallbacks::among(&database, ['ж', '犬'].into());
        assert_eq!(fallbacks.fonts[0].0, "DejaVuSans");
        assert!(fallbacks.advice().unwrap().contains("fonts-noto-cjk"));
    }
}
