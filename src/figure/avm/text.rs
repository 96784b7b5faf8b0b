//! An AVM as plain text, for the terminal and the clipboard.

use unicode_normalization::char::is_combining_mark;

use super::outline::{Body, End, List, Outline, Value};
use super::{Avm, Extent};

/// A list of one-line items that would be longer than this takes a line for each.
const LONGEST_LINE: usize = 60;

impl Avm {
    /// The whole structure, a feature on each line, with its values aligned.
    pub(crate) fn to_text(&self) -> String {
        let outline = Outline::new(self, &Extent::default());
        let blocks: Vec<_> = outline
            .values
            .iter()
            .map(|value| self.lines(value).join("\n") + "\n")
            .collect();
        blocks.join("\n")
    }

    fn lines(&self, value: &Value) -> Vec<String> {
        let name = self.type_name(value.node).to_owned();
        let tag = value.tag.map(|tag| format!("#{tag}"));
        let lines = match &value.body {
            Body::Elsewhere => return Vec::from_iter(tag),
            Body::Atom | Body::Folded => vec![name],
            Body::Matrix(rows) => {
                let column = rows
                    .iter()
                    .map(|(feature, _)| columns(feature))
                    .max()
                    .unwrap_or(0);
                let mut lines = vec![name];
                for (feature, row) in rows {
                    let padding = " ".repeat(column + 1 - columns(feature));
                    lines.extend(enclose(&format!("{feature}{padding}"), self.lines(row), ""));
                }
                enclose("[ ", lines, " ]")
            }
            Body::List(list) => self.list_lines(list),
        };
        match tag {
            Some(tag) => enclose(&(tag + " "), lines, ""),
            None => lines,
        }
    }

    fn list_lines(&self, list: &List) -> Vec<String> {
        let mut entries: Vec<_> = list.items.iter().map(|item| self.lines(item)).collect();
        if matches!(list.end, End::Open) {
            entries.push(vec!["...".to_owned()]);
        }
        for line in entries
            .iter_mut()
            .rev()
            .skip(1)
            .filter_map(|entry| entry.last_mut())
        {
            line.push(',');
        }
        if let End::Tail(tail) = &list.end {
            entries.push(enclose(". ", self.lines(tail), ""));
        }
        let flat = entries.iter().all(|entry| entry.len() == 1);
        let mut lines = entries.concat();
        if flat && lines.iter().map(|line| columns(line) + 1).sum::<usize>() <= LONGEST_LINE {
            lines = vec![lines.join(" ")];
        }
        let (open, close) = match list.end {
            End::Difference => ("<! ", " !>"),
            _ => ("< ", " >"),
        };
        enclose(
            open,
            lines,
            if list.items.is_empty() {
                close.trim_start()
            } else {
                close
            },
        )
    }
}

/// Puts `open` before the first line and `close` after the last, and keeps the lines aligned.
fn enclose(open: &str, mut lines: Vec<String>, close: &str) -> Vec<String> {
    let indent = " ".repeat(columns(open));
    for (index, line) in lines.iter_mut().enumerate() {
        line.insert_str(0, if index == 0 { open } else { &indent });
    }
    if let Some(last) = lines.last_mut() {
        last.push_str(close);
    }
    lines
}

fn columns(text: &str) -> usize {
    text.chars()
        .filter(|&character| !is_combining_mark(character))
        .count()
}
