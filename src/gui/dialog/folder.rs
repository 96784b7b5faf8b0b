//! Browsing for a grammar by its path, which needs no chooser of the system's.

use std::path::{MAIN_SEPARATOR, Path, is_separator};

use egui::{Align, FontId, Ui, vec2};

use super::typed_path;
use crate::gui::look::*;

const ROWS: f32 = 8.0;

/// A folder's path, ready for a name to be typed after it.
pub(super) fn as_typed(folder: &Path) -> String {
    let text = folder.display().to_string();
    format!("{}{MAIN_SEPARATOR}", text.trim_end_matches(is_separator))
}

/// The folders, and then the files that could be a grammar's entry, whose paths begin as `typed`.
pub(super) fn completions(typed: &str) -> Vec<String> {
    let (folder, start) = typed.split_at(typed.rfind(is_separator).map_or(0, |at| at + 1));
    let (listed, start) = (typed_path(folder).join("."), start.to_lowercase());
    let entries = std::fs::read_dir(listed).into_iter().flatten().flatten();
    let matches = entries.filter_map(|entry| {
        let (name, is_folder) = (entry.file_name().into_string().ok()?, entry.path().is_dir());
        let is_hidden = name.starts_with('.') && start.is_empty();
        let is_entry = is_folder || name.ends_with(".tdl") || name.starts_with("script");
        (is_entry && !is_hidden && name.to_lowercase().starts_with(&start))
            .then_some((!is_folder, name))
    });
    let mut matches = Vec::from_iter(matches);
    matches.sort();
    let path = |(is_file, name)| match is_file {
        true => format!("{folder}{name}"),
        false => format!("{folder}{name}{MAIN_SEPARATOR}"),
    };
    matches.into_iter().map(path).collect()
}

/// The way up from `typed`, and then `paths`. Gives the path that was clicked.
pub(super) fn paths_ui(ui: &mut Ui, typed: &str, paths: &[String]) -> Option<String> {
    let here = typed_path(typed);
    let above = here
        .parent()
        .filter(|above| above.is_absolute() && typed.ends_with(is_separator));
    let (above, palette, mut clicked) = (above.map(as_typed), Palette::of(ui), None);
    let first = usize::from(above.is_some());
    ui.allocate_ui(vec2(ui.available_width(), ROWS * space::ROW), |ui| {
        rows_ui(ui, first + paths.len(), None, |ui, index| {
            let (name, path) = match index.checked_sub(first).map(|index| &paths[index]) {
                Some(path) => (last_part(path), Some(path)),
                None => ("Up one folder", above.as_ref()),
            };
            let row = row_ui(ui, name, false);
            let cell = row.rect.shrink2(vec2(space::MEDIUM, 0.0));
            let colour = if index < first {
                palette.weak
            } else {
                palette.text
            };
            paint_cell(
                ui,
                cell,
                Align::Min,
                name,
                FontId::proportional(13.0),
                colour,
            );
            if row.clicked() {
                clicked = path.cloned();
            }
        });
    });
    clicked
}

/// A folder keeps the separator at its end.
fn last_part(path: &str) -> &str {
    let before = path.trim_end_matches(is_separator).rfind(is_separator);
    &path[before.map_or(0, |at| at + 1)..]
}
