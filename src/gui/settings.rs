//! What the window remembers from one run to the next.

use std::io::Write;
use std::path::{Path, PathBuf};

use egui::ThemePreference;
use serde::{Deserialize, Serialize};

use super::dock::Layout;

const VERSION: u32 = 1;
const MOST_GRAMMARS: usize = 10;
const MOST_SENTENCES: usize = 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    version: u32,
    pub(crate) theme: ThemePreference,
    pub(crate) layout: Layout,
    pub(crate) navigator: bool,
    pub(crate) window: [f32; 2],
    /// A command in which `{file}`, `{line}` and `{column}` are filled in. If empty, one is sought.
    pub(crate) editor: String,
    /// The latest first.
    pub(crate) recent: Vec<Recent>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Recent {
    /// A path, or the name of a bundled example.
    pub(crate) grammar: String,
    /// The latest first.
    pub(crate) sentences: Vec<String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: VERSION,
            theme: ThemePreference::System,
            layout: Layout::default(),
            navigator: true,
            window: [1440.0, 900.0],
            editor: String::new(),
            recent: Vec::new(),
        }
    }
}

impl Settings {
    /// The settings in `file`, or the defaults if it is missing, damaged or of another version.
    fn load(file: &Path) -> Self {
        let stored = std::fs::read(file)
            .ok()
            .and_then(|bytes| serde_json::from_slice::<Self>(&bytes).ok());
        stored
            .filter(|settings| settings.version == VERSION)
            .unwrap_or_default()
    }

    /// Replaces `file` in one step. The settings of a later Pleach are left as they are.
    fn save(&self, file: &Path) -> std::io::Result<()> {
        let stored = std::fs::read(file)
            .ok()
            .and_then(|bytes| serde_json::from_slice::<serde_json::Value>(&bytes).ok());
        if stored.is_some_and(|stored| stored["version"].as_u64() > Some(VERSION.into())) {
            return Ok(());
        }
        let folder = file.parent().unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        let mut new = tempfile::NamedTempFile::new_in(folder)?;
        new.write_all(&serde_json::to_vec_pretty(self)?)?;
        new.persist(file)?;
        Ok(())
    }

    pub(crate) fn remember_grammar(&mut self, grammar: &str) {
        let known = self
            .recent
            .iter()
            .position(|recent| recent.grammar == grammar);
        let recent = known.map_or_else(
            || Recent {
                grammar: grammar.to_owned(),
                sentences: Vec::new(),
            },
            |at| self.recent.remove(at),
        );
        self.recent.insert(0, recent);
        self.recent.truncate(MOST_GRAMMARS);
    }

    /// The sentences of the grammar that was opened last.
    pub(crate) fn sentences(&self) -> &[String] {
        self.recent.first().map_or(&[], |recent| &recent.sentences)
    }

    pub(crate) fn remember_sentence(&mut self, sentence: &str) {
        if let Some(Recent { sentences, .. }) = self.recent.first_mut() {
            sentences.retain(|known| known != sentence);
            sentences.insert(0, sentence.to_owned());
            sentences.truncate(MOST_SENTENCES);
        }
    }
}

/// The settings as they were last stored, and where.
#[derive(Default)]
pub(crate) struct SettingsFile {
    path: Option<PathBuf>,
    pub(crate) settings: Settings,
}

impl SettingsFile {
    pub(crate) fn of_user() -> Self {
        let folders = directories::ProjectDirs::from("", "", "pleach");
        folders
            .map(|folders| Self::at(folders.config_dir().join("window.json")))
            .unwrap_or_default()
    }

    pub(crate) fn at(path: PathBuf) -> Self {
        Self {
            settings: Settings::load(&path),
            path: Some(path),
        }
    }

    /// Writes `settings` if they have changed. A folder that cannot be written stops no work.
    pub(crate) fn store(&mut self, settings: &Settings) {
        if let Some(path) = self.path.as_ref().filter(|_| self.settings != *settings) {
            settings.save(path).ok();
            self.settings = settings.clone();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn damaged_settings_are_replaced_and_later_ones_are_kept() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("settings.json");
        let changed = Settings {
            editor: "kate".to_owned(),
            ..Settings::default()
        };
        for (stored, afterwards) in [
            ("{\"layout\": 3", &changed),
            ("{\"version\": 2}", &Settings::default()),
        ] {
            std::fs::write(&file, stored).unwrap();
            assert_eq!(Settings::load(&file), Settings::default());
            changed.save(&file).unwrap();
            assert_eq!(Settings::load(&file), *afterwards);
        }
    }
}
