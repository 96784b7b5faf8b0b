//! The tabs, and how they are arranged.

use egui::Key;
use egui_dock::{DockState, Node, NodeIndex, Split, Tree};
use serde::{Deserialize, Serialize};

/// A view that can be docked. A new one needs a variant here, and its state in `views::Views`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tab {
    Chart,
    Hierarchy,
    Unify,
    WhyNot,
    Avm,
    Table,
    Mrs,
    Source,
    Suite,
    Generate,
    Lab,
    /// There only while a structure is pinned.
    Pinned,
}

impl Tab {
    pub(crate) const ALL: &[Self] = &[
        Self::Chart,
        Self::Hierarchy,
        Self::Unify,
        Self::WhyNot,
        Self::Avm,
        Self::Table,
        Self::Mrs,
        Self::Source,
        Self::Suite,
        Self::Generate,
        Self::Lab,
    ];

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Chart => "Chart",
            Self::Hierarchy => "Hierarchy",
            Self::Unify => "Unify",
            Self::WhyNot => "Why not?",
            Self::Avm => "AVM",
            Self::Table => "Table",
            Self::Mrs => "MRS",
            Self::Source => "Source",
            Self::Suite => "Suite",
            Self::Generate => "Generate",
            Self::Lab => "Lab",
            Self::Pinned => "Pinned",
        }
    }

    /// Whether it shows the selection, at the right, rather than being a place to work.
    fn inspects(self) -> bool {
        matches!(self, Self::Avm | Self::Table | Self::Mrs | Self::Source)
    }

    pub(crate) fn key(self) -> Option<Key> {
        let digits = [
            Key::Num1,
            Key::Num2,
            Key::Num3,
            Key::Num4,
            Key::Num5,
            Key::Num6,
            Key::Num7,
            Key::Num8,
            Key::Num9,
        ];
        digits
            .get(Self::ALL.iter().position(|&tab| tab == self)?)
            .copied()
    }
}

/// An arrangement as it is stored. Tabs go by their titles, so unknown ones can be passed over.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Layout {
    Tabs {
        titles: Vec<String>,
        active: usize,
    },
    Split {
        side_by_side: bool,
        fraction: f32,
        parts: Box<[Layout; 2]>,
    },
}

impl Default for Layout {
    fn default() -> Self {
        let tabs = |inspects| {
            let tabs = Tab::ALL.iter().filter(|tab| tab.inspects() == inspects);
            Self::Tabs {
                titles: tabs.map(|tab| tab.title().to_owned()).collect(),
                active: 0,
            }
        };
        Self::Split {
            side_by_side: true,
            fraction: 0.6,
            parts: Box::new([tabs(false), tabs(true)]),
        }
    }
}

impl Layout {
    fn of(tree: &Tree<Tab>, node: NodeIndex) -> Self {
        let parts = || Box::new([node.left(), node.right()].map(|part| Self::of(tree, part)));
        match tree.iter().nth(node.0) {
            Some(Node::Horizontal(split)) => Self::Split {
                side_by_side: true,
                fraction: split.fraction,
                parts: parts(),
            },
            Some(Node::Vertical(split)) => Self::Split {
                side_by_side: false,
                fraction: split.fraction,
                parts: parts(),
            },
            Some(Node::Leaf(leaf)) => Self::Tabs {
                titles: leaf.tabs.iter().map(|tab| tab.title().to_owned()).collect(),
                active: leaf.active.0,
            },
            _ => Self::Tabs {
                titles: Vec::new(),
                active: 0,
            },
        }
    }

    /// The layout with only the tabs in `unplaced`, each once, and with no empty part.
    fn pruned(&self, unplaced: &mut Vec<Tab>) -> Option<Self> {
        match self {
            Self::Tabs { titles, active } => {
                let known = |title: &&String| {
                    unplaced
                        .iter()
                        .position(|tab| tab.title() == **title)
                        .map(|at| unplaced.remove(at))
                        .is_some()
                };
                let titles: Vec<_> = titles.iter().filter(known).cloned().collect();
                Some(Self::Tabs {
                    active: titles.len().checked_sub(1)?.min(*active),
                    titles,
                })
            }
            Self::Split {
                side_by_side,
                fraction,
                parts,
            } => match (parts[0].pruned(unplaced), parts[1].pruned(unplaced)) {
                (Some(first), Some(second)) => Some(Self::Split {
                    side_by_side: *side_by_side,
                    fraction: fraction.clamp(0.1, 0.9),
                    parts: Box::new([first, second]),
                }),
                (first, second) => first.or(second),
            },
        }
    }

    /// Turns the leaf at `node` into this layout.
    fn build(&self, tree: &mut Tree<Tab>, node: NodeIndex) {
        match self {
            Self::Tabs { titles, active } => {
                let tabs = titles
                    .iter()
                    .filter_map(|title| Tab::ALL.iter().find(|tab| tab.title() == title));
                tree[node] = Node::leaf_with(tabs.copied().collect());
                tree.set_active_tab(node, *active).ok();
            }
            Self::Split {
                side_by_side,
                fraction,
                parts,
            } => {
                let split = if *side_by_side {
                    Split::Right
                } else {
                    Split::Below
                };
                let nodes = tree.split_tabs(node, split, *fraction, vec![Tab::Pinned]);
                parts
                    .iter()
                    .zip(nodes)
                    .for_each(|(part, node)| part.build(tree, node));
            }
        }
    }
}

pub(crate) struct Dock {
    pub(crate) state: DockState<Tab>,
    /// A tab that has the whole work area for now.
    pub(crate) enlarged: Option<Tab>,
    /// The tab that was last shown or clicked in.
    pub(crate) current: Tab,
    /// A tab that takes the keyboard focus as soon as it has something to give it to.
    pub(crate) entered: Option<Tab>,
}

impl Dock {
    pub(crate) fn new(layout: &Layout) -> Self {
        let mut unplaced = Tab::ALL.to_vec();
        let Some(layout) = layout.pruned(&mut unplaced) else {
            return Self::new(&Layout::default());
        };
        let mut state = DockState::new(vec![Tab::Pinned]);
        layout.build(state.main_surface_mut(), NodeIndex::root());
        let mut dock = Self {
            state,
            enlarged: None,
            current: Tab::Chart,
            entered: None,
        };
        unplaced.into_iter().for_each(|tab| dock.add(tab));
        dock
    }

    pub(crate) fn layout(&self) -> Layout {
        Layout::of(self.state.main_surface(), NodeIndex::root())
    }

    /// Puts a tab behind the first one of its kind.
    fn add(&mut self, tab: Tab) {
        let home = self
            .state
            .find_tab_from(|other| other.inspects() == tab.inspects());
        match home.and_then(|home| self.state.leaf_mut(home.node_path()).ok()) {
            Some(leaf) => leaf.tabs.push(tab),
            None => self.state.push_to_first_leaf(tab),
        }
    }

    pub(crate) fn show(&mut self, tab: Tab) {
        if self.state.find_tab(&tab).is_none() {
            self.add(tab);
        }
        if let Some(path) = self.state.find_tab(&tab) {
            self.state.set_active_tab(path).ok();
        }
        self.enlarged = self.enlarged.filter(|&enlarged| enlarged == tab);
        self.current = tab;
    }

    /// Shows a tab, and hands it the keyboard.
    pub(crate) fn enter(&mut self, tab: Tab) {
        self.show(tab);
        self.entered = Some(tab);
    }

    pub(crate) fn remove(&mut self, tab: Tab) {
        if let Some(path) = self.state.find_tab(&tab) {
            self.state.remove_tab(path);
        }
        self.enlarged = self.enlarged.filter(|&enlarged| enlarged != tab);
        if self.current == tab {
            self.current = Tab::Chart;
        }
    }

    pub(crate) fn visible(&self) -> Vec<Tab> {
        let active = self
            .state
            .iter_leaves()
            .filter_map(|(_, leaf)| leaf.tabs.get(leaf.active.0).copied());
        self.enlarged
            .map_or_else(|| active.collect(), |tab| vec![tab])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_layout_comes_back_as_it_was_stored() {
        let mut dock = Dock::new(&Layout::default());
        dock.show(Tab::Source);
        assert_eq!(
            Dock::new(&dock.layout()).visible(),
            [Tab::Chart, Tab::Source]
        );
    }

    #[test]
    fn a_damaged_layout_still_has_every_tab_once() {
        let titles = ["AVM", "AVM", "From the future"]
            .map(str::to_owned)
            .to_vec();
        let parts = Box::new([
            Layout::Tabs { titles, active: 7 },
            Layout::Tabs {
                titles: Vec::new(),
                active: 0,
            },
        ]);
        let dock = Dock::new(&Layout::Split {
            side_by_side: false,
            fraction: -3.0,
            parts,
        });
        assert_eq!(dock.state.iter_all_tabs().count(), Tab::ALL.len());
    }
}
