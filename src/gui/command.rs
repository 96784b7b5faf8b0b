//! What the menus, the palette and the keyboard can ask for.

use egui::{Button, Context, Key, KeyboardShortcut, ModifierNames, Modifiers, ThemePreference, Ui};

use super::dock::Tab;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    Open,
    Recompile,
    Palette,
    TypeSentence,
    Cancel,
    Back,
    Forward,
    OpenInEditor,
    ChooseEditor,
    Pin,
    Replay,
    Generate,
    UnfoldAll,
    AllEdges,
    Show(Tab),
    Enlarge,
    ToggleNavigator,
    ToggleProblems,
    ResetLayout,
    Theme(ThemePreference),
    Help,
    Quit,
}

impl Command {
    pub(crate) const THEMES: [Self; 3] = [
        Self::Theme(ThemePreference::System),
        Self::Theme(ThemePreference::Light),
        Self::Theme(ThemePreference::Dark),
    ];

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        use Command::*;
        let work = [
            Open,
            TypeSentence,
            Palette,
            OpenInEditor,
            Pin,
            Replay,
            Generate,
            Back,
            Forward,
            Enlarge,
            Recompile,
            Cancel,
            Help,
        ];
        let window = [
            UnfoldAll,
            AllEdges,
            ToggleNavigator,
            ToggleProblems,
            ResetLayout,
            ChooseEditor,
            Quit,
        ];
        work.into_iter()
            .chain(Tab::ALL.iter().copied().map(Show))
            .chain(window)
            .chain(Self::THEMES)
    }

    pub(crate) fn title(self) -> String {
        let title = match self {
            Self::Open => "Open a grammar…",
            Self::Recompile => "Compile again",
            Self::Palette => "Find anything…",
            Self::TypeSentence => "Type a sentence",
            Self::Cancel => "Stop the work under way",
            Self::Back => "Go back",
            Self::Forward => "Go forward",
            Self::OpenInEditor => "Open in editor",
            Self::ChooseEditor => "Choose the editor…",
            Self::Pin => "Pin the selection to compare",
            Self::Replay => "Replay the selected edge",
            Self::Generate => "Generate from this reading",
            Self::UnfoldAll => "Unfold the whole AVM",
            Self::AllEdges => "Show every edge of the chart",
            Self::Show(tab) => return format!("Show {}", tab.title()),
            Self::Enlarge => "Enlarge or restore the view",
            Self::ToggleNavigator => "Show or hide the navigator",
            Self::ToggleProblems => "Show or hide Problems",
            Self::ResetLayout => "Reset the layout",
            Self::Theme(ThemePreference::System) => "Theme of the system",
            Self::Theme(ThemePreference::Light) => "Light theme",
            Self::Theme(ThemePreference::Dark) => "Dark theme",
            Self::Help => "Keys and gestures",
            Self::Quit => "Quit",
        };
        title.to_owned()
    }

    fn shortcut(self) -> Option<KeyboardShortcut> {
        let (modifiers, key) = match self {
            Self::Open => (Modifiers::COMMAND, Key::O),
            Self::Recompile => (Modifiers::COMMAND, Key::R),
            Self::Palette => (Modifiers::COMMAND, Key::P),
            Self::TypeSentence => (Modifiers::COMMAND, Key::L),
            Self::Cancel => (Modifiers::COMMAND, Key::Period),
            // On a Mac, Option with an arrow moves by a word.
            Self::Back if cfg!(target_os = "macos") => (Modifiers::COMMAND, Key::OpenBracket),
            Self::Forward if cfg!(target_os = "macos") => (Modifiers::COMMAND, Key::CloseBracket),
            Self::Back => (Modifiers::ALT, Key::ArrowLeft),
            Self::Forward => (Modifiers::ALT, Key::ArrowRight),
            Self::OpenInEditor => (Modifiers::COMMAND, Key::E),
            Self::Pin => (Modifiers::COMMAND, Key::D),
            Self::Replay => (Modifiers::COMMAND, Key::G),
            Self::Show(tab) => (Modifiers::COMMAND, tab.key()?),
            Self::Enlarge => (Modifiers::COMMAND, Key::M),
            Self::ToggleNavigator => (Modifiers::COMMAND, Key::B),
            Self::ToggleProblems => (Modifiers::COMMAND, Key::J),
            Self::Help => (Modifiers::NONE, Key::F1),
            Self::Quit => (Modifiers::COMMAND, Key::Q),
            Self::UnfoldAll
            | Self::AllEdges
            | Self::Generate
            | Self::ChooseEditor
            | Self::ResetLayout
            | Self::Theme(_) => return None,
        };
        Some(KeyboardShortcut::new(modifiers, key))
    }

    /// The shortcut in words, such as `Ctrl+P`.
    pub(crate) fn keys(self) -> Option<String> {
        Some(
            self.shortcut()?
                .format(&ModifierNames::NAMES, cfg!(target_os = "macos"))
                .replace("Period", "."),
        )
    }

    /// The command whose keys or mouse button were pressed on this frame.
    pub(crate) fn pressed(context: &Context) -> Option<Self> {
        let buttons = [
            (egui::PointerButton::Extra1, Self::Back),
            (egui::PointerButton::Extra2, Self::Forward),
        ];
        context.input_mut(|input| {
            let by_button = buttons
                .into_iter()
                .find(|&(button, _)| input.pointer.button_pressed(button));
            let by_keys = Self::all().find(|command| {
                command
                    .shortcut()
                    .is_some_and(|keys| input.consume_shortcut(&keys))
            });
            by_keys.or(by_button.map(|(_, command)| command))
        })
    }

    /// The command as an item of a menu. Tells whether it was chosen.
    pub(crate) fn item_ui(self, ui: &mut Ui, selected: bool) -> bool {
        ui.add(
            Button::new(self.title())
                .selected(selected)
                .shortcut_text(self.keys().unwrap_or_default()),
        )
        .clicked()
    }
}
