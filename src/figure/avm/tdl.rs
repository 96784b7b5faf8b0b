//! A structure as a TDL term, which reads back as the same structure.

use super::outline::{difference_list, number_shared_nodes};
use super::{Avm, Kind, Node};
use crate::tfs::deeper;

/// Deep structures stop moving to the right here, or their text would grow quadratically.
const DEEPEST_INDENT: usize = 120;

impl Avm {
    /// The whole structure, with a feature on each line.
    pub(crate) fn to_tdl(&self) -> String {
        let references = self.references();
        let mut writer = Writer {
            avm: self,
            tags: number_shared_nodes(self, &references, true).0,
            written: vec![false; references.len()],
            references,
            text: String::new(),
        };
        writer.value(Node::ROOT, 0, 0);
        writer.text
    }
}

struct Writer<'a> {
    avm: &'a Avm,
    references: Vec<usize>,
    tags: Vec<Option<usize>>,
    written: Vec<bool>,
    text: String,
}

impl Writer<'_> {
    fn value(&mut self, node: Node, indent: usize, depth: u32) {
        let avm = self.avm;
        if let Some(tag) = self.tags[node.0] {
            self.text += &format!("#{tag}");
            if std::mem::replace(&mut self.written[node.0], true) {
                return;
            }
            self.text += " & ";
        }
        deeper(depth, |depth| {
            match (
                avm.kind(node),
                difference_list(avm, &self.references, node, true),
            ) {
                (Kind::EmptyList, _) if avm.arcs(node).is_empty() => self.text += "< >",
                (Kind::Cons, _) if avm.cons(node).is_some() => self.list(node, None, indent, depth),
                (_, Some((start, end))) => self.list(start, Some(end), indent, depth),
                _ => self.matrix(node, indent, depth),
            }
        });
    }

    fn new_line(&mut self, indent: usize) {
        self.text.push('\n');
        self.text
            .extend(std::iter::repeat_n(' ', indent.min(DEEPEST_INDENT)));
    }

    fn matrix(&mut self, node: Node, indent: usize, depth: u32) {
        self.text += self.avm.type_name(node);
        let arcs = self.avm.arcs(node);
        for (index, (feature, value)) in arcs.iter().enumerate() {
            self.text += if index == 0 { " &" } else { "," };
            self.new_line(indent + 2);
            self.text += &format!("{} {feature} ", if index == 0 { '[' } else { ' ' });
            self.value(*value, indent + 4, depth);
        }
        if !arcs.is_empty() {
            self.text += " ]";
        }
    }

    /// A difference list if it has a `last` cell. Only cells of the plain types are left unsaid.
    fn list(&mut self, start: Node, last: Option<Node>, indent: usize, depth: u32) {
        let avm = self.avm;
        self.text += if last.is_some() { "<! " } else { "< " };
        let mut cell = start;
        let is_plain = |writer: &Self, cell: Node| cell == start || writer.references[cell.0] == 1;
        while let Some((first, rest)) = avm
            .cons(cell)
            .filter(|_| avm.kind(cell) == Kind::Cons && is_plain(self, cell))
        {
            if cell != start {
                self.text += ", ";
            }
            self.value(first, indent, depth);
            cell = rest;
        }
        match avm.kind(cell) {
            _ if last.is_some() => self.text += if cell == start { "!>" } else { " !>" },
            Kind::EmptyList if is_plain(self, cell) && avm.arcs(cell).is_empty() => {
                self.text += " >"
            }
            Kind::AnyList if is_plain(self, cell) && avm.arcs(cell).is_empty() => {
                self.text += ", ... >"
            }
            _ => {
                self.text += " . ";
                self.value(cell, indent, depth);
                self.text += " >";
            }
        }
    }
}
