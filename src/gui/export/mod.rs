//! Copying figures as text, and saving them as SVG, PNG or LaTeX.

mod raster;

use std::path::Path;
use std::sync::Arc;

use egui::{FontDefinitions, Ui};

use super::action::Action;
use super::look::{Icon, icon_menu_ui};
use super::scene::Scene;
use crate::figure::Figure;

/// What a view shows, in the forms in which it can leave the window.
pub(crate) trait Drawing: Send + Sync {
    /// What it shows, from which a file's name is made.
    fn name(&self) -> String;
    fn figure(&self) -> Figure;
    fn text(&self) -> String;

    fn latex(&self) -> String {
        self.figure().to_latex()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Svg,
    Png,
    Latex,
}

impl Format {
    pub(crate) const ALL: [Self; 3] = [Self::Svg, Self::Png, Self::Latex];

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Svg => "SVG",
            Self::Png => "PNG",
            Self::Latex => "LaTeX",
        }
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Png => "png",
            Self::Latex => "tex",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Export {
    pub(crate) drawing: Arc<dyn Drawing>,
    pub(crate) format: Format,
}

impl Export {
    /// A name that is safe on any system, whatever the grammar calls the thing.
    pub(crate) fn file_name(&self) -> String {
        let name = self.drawing.name();
        let words = name
            .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .filter(|word| !word.is_empty());
        let stem: String = words
            .collect::<Vec<_>>()
            .join("-")
            .chars()
            .take(60)
            .collect();
        format!(
            "{}.{}",
            if stem.is_empty() { "figure" } else { &stem },
            self.format.extension()
        )
    }

    pub(crate) fn write(&self, file: &Path, fonts: FontDefinitions) -> Result<(), String> {
        let bytes = match self.format {
            Format::Svg => self.drawing.figure().to_svg().into_bytes(),
            Format::Png => raster::png(&self.drawing.figure(), fonts)?,
            Format::Latex => self.drawing.latex().into_bytes(),
        };
        std::fs::write(file, bytes).map_err(|error| error.to_string())
    }
}

/// The items that copy and export a drawing.
pub(crate) fn export_items_ui(ui: &mut Ui, scene: &Scene, drawing: Arc<dyn Drawing>) {
    if ui.button("Copy as text").clicked() {
        ui.ctx().copy_text(drawing.text());
    }
    if ui.button("Copy as LaTeX").clicked() {
        ui.ctx().copy_text(drawing.latex());
    }
    ui.separator();
    for format in Format::ALL {
        if ui
            .button(format!("Export as {}…", format.title()))
            .clicked()
        {
            scene.ask(Action::Export(Export {
                drawing: drawing.clone(),
                format,
            }));
        }
    }
}

/// The button of a view's bar that copies or exports `what` the view shows.
pub(crate) fn export_ui(ui: &mut Ui, scene: &Scene, what: &str, drawing: Arc<dyn Drawing>) {
    icon_menu_ui(
        ui,
        Icon::Export,
        &format!("Copy or export the {what}"),
        |ui| export_items_ui(ui, scene, drawing),
    );
}
