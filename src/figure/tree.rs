//! Trees over a sentence, with the words on one line.

use super::display::{Area, Figure, Ink};
use super::latex::{document, escape};
use super::measure::{Face, Measure, Style};

const LABEL: Face = Face::new(Style::Bold, 13.0);
const RULE: Face = Face::new(Style::Upright, 12.0);
const WORD: Face = Face::new(Style::Italic, 14.0);
const NODE_HEIGHT: f32 = 20.0;
const PADDING: f32 = 5.0;
const GAP: f32 = 12.0;
/// The height of the branches under a node with one daughter, and with several.
const STEM: f32 = 8.0;
const FORK: f32 = 18.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TreeLabel {
    Category,
    Rule,
    Word,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TreeNode {
    pub(crate) text: String,
    pub(crate) label: TreeLabel,
    pub(crate) mother: Option<usize>,
}

/// The nodes in preorder: mothers before daughters, and sisters from left to right.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Tree {
    pub(crate) nodes: Vec<TreeNode>,
}

impl Tree {
    fn daughters(&self) -> Vec<Vec<usize>> {
        let mut daughters = vec![Vec::new(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            if let Some(mother) = node.mother {
                daughters[mother].push(index);
            }
        }
        daughters
    }

    /// The figure, and the area of each node in it.
    pub(crate) fn figure(&self, measure: &dyn Measure) -> (Figure, Vec<Area>) {
        let daughters = self.daughters();
        let areas = self.place(&daughters, measure);
        let mut figure = Figure::default();
        for (node, area) in self.nodes.iter().zip(&areas) {
            if let Some(mother) = node.mother.map(|mother| areas[mother]) {
                figure.line(
                    &[
                        [mother.middle()[0], mother.bottom()],
                        [area.middle()[0], area.top],
                    ],
                    Ink::LINE,
                );
            }
            let (face, ink) = node.label.style();
            let text = Area {
                left: area.left + PADDING,
                width: area.width - 2.0 * PADDING,
                ..*area
            };
            figure.text(text, &node.text, face, ink);
            figure.width = figure.width.max(area.right());
            figure.height = figure.height.max(area.bottom());
        }
        (figure, areas)
    }

    /// Gives each subtree a strip of its own, and centres each mother over her daughters.
    fn place(&self, daughters: &[Vec<usize>], measure: &dyn Measure) -> Vec<Area> {
        let width =
            |node: &TreeNode| measure.width(&node.text, node.label.style().0) + 2.0 * PADDING;
        let mut areas: Vec<_> = self
            .nodes
            .iter()
            .map(|node| Area::new(0.0, 0.0, width(node), NODE_HEIGHT))
            .collect();
        // First each node within its own strip, and each strip within its mother's.
        let mut strips = vec![(0.0, 0.0); areas.len()];
        for node in (0..areas.len()).rev() {
            let mut right = -GAP;
            for &daughter in &daughters[node] {
                strips[daughter].0 = right + GAP;
                right += GAP + strips[daughter].1;
            }
            let middle = |daughter: &usize| strips[*daughter].0 + areas[*daughter].middle()[0];
            let ends = daughters[node]
                .first()
                .map(middle)
                .zip(daughters[node].last().map(middle));
            let left = ends.map_or(0.0, |(first, last)| {
                (first + last - areas[node].width) / 2.0
            });
            let overhang = (-left).max(0.0);
            daughters[node]
                .iter()
                .for_each(|&daughter| strips[daughter].0 += overhang);
            areas[node].left = left + overhang;
            strips[node].1 = areas[node].right().max(right + overhang);
        }
        for (index, node) in self.nodes.iter().enumerate() {
            if let Some(mother) = node.mother {
                strips[index].0 += strips[mother].0;
                areas[index].left += strips[index].0;
                areas[index].top = areas[mother].bottom()
                    + if daughters[mother].len() > 1 {
                        FORK
                    } else {
                        STEM
                    };
            }
        }
        let line = areas.iter().map(|area| area.top).fold(0.0, f32::max);
        for (node, area) in self.nodes.iter().zip(&mut areas) {
            if node.label == TreeLabel::Word {
                area.top = line;
            }
        }
        areas
    }

    /// The tree in brackets, each node's text written by `write`.
    fn bracketed(&self, write: impl Fn(&TreeNode) -> String) -> String {
        let (mut text, mut open) = (String::new(), Vec::new());
        for (index, node) in self.nodes.iter().enumerate() {
            while open.last().copied() != node.mother && open.pop().is_some() {
                text.push(']');
            }
            text.push_str(if index == 0 { "[" } else { " [" });
            text.push_str(&write(node));
            open.push(index);
        }
        text + &"]".repeat(open.len())
    }

    pub(crate) fn to_text(&self) -> String {
        self.bracketed(|node| node.text.clone())
    }

    /// A whole LaTeX document, for the package `forest`.
    pub(crate) fn to_latex(&self) -> String {
        let tree = self.bracketed(|node| match node.label {
            TreeLabel::Word => format!("{{\\textit{{{}}}}}, tier=word", escape(&node.text)),
            _ => format!("{{\\strut {}}}", escape(&node.text)),
        });
        let style = "for tree={parent anchor=south, child anchor=north}";
        document(
            &["forest"],
            "",
            &format!("\\begin{{forest}} {style}\n{tree}\n\\end{{forest}}"),
        )
    }
}

impl TreeLabel {
    fn style(self) -> (Face, Ink) {
        match self {
            Self::Category => (LABEL, Ink::TEXT),
            Self::Rule => (RULE, Ink::TEXT),
            Self::Word => (WORD, Ink::TYPE),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::Estimate;

    fn tree() -> Tree {
        let node = |text: &str, label, mother| TreeNode {
            text: text.to_owned(),
            label,
            mother,
        };
        Tree {
            nodes: vec![
                node("a_rule_with_a_long_name", TreeLabel::Rule, None),
                node("N", TreeLabel::Category, Some(0)),
                node("R&D", TreeLabel::Word, Some(1)),
                node("pays", TreeLabel::Word, Some(0)),
            ],
        }
    }

    #[test]
    fn words_share_a_line_and_mothers_are_centred() {
        let (_, areas) = tree().figure(&Estimate);
        assert_eq!(areas[2].top, areas[3].top);
        assert!(areas[2].right() < areas[3].left);
        assert!(areas.iter().all(|area| area.left >= 0.0));
        let between = (areas[1].middle()[0] + areas[3].middle()[0]) / 2.0;
        assert!((areas[0].middle()[0] - between).abs() < 0.01);
    }

    #[test]
    fn a_tree_is_written_in_brackets() {
        assert_eq!(
            tree().to_text(),
            "[a_rule_with_a_long_name [N [R&D]] [pays]]"
        );
        assert!(
            tree()
                .to_latex()
                .contains(r"[{\strut N} [{\textit{R\&D}}, tier=word]]")
        );
    }
}
