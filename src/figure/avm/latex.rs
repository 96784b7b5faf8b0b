//! An AVM as LaTeX, in plain arrays that need no package for linguists.

use super::outline::{Body, End, List, Outline, Value};
use super::{Avm, Extent, Kind};
use crate::figure::latex::{document, escape};

const PREAMBLE: &str = r"\newcommand{\avmmatrix}[1]{\left[\begin{array}{@{}l@{\;}l@{}}#1\end{array}\right]}
\newcommand{\avmhead}[1]{\multicolumn{2}{@{}l@{}}{\avmtype{#1}}}
\newcommand{\avmtype}[1]{\textit{#1}}
\newcommand{\avmfeature}[1]{\text{\footnotesize #1}}
\newcommand{\avmtag}[1]{{\setlength{\fboxsep}{1.5pt}\fbox{\scriptsize #1}}\,}
\newcommand{\avmstack}[1]{\begin{array}{@{}l@{}}#1\end{array}}
";

/// A longer list of atoms is set in several lines.
const ITEMS_IN_A_LINE: usize = 12;

impl Avm {
    /// A whole LaTeX document that shows what is not folded.
    pub(crate) fn to_latex(&self, extent: &Extent) -> String {
        let outline = Outline::new(self, extent);
        let values: Vec<_> = outline
            .values
            .iter()
            .map(|value| self.latex(value))
            .collect();
        document(&["amsmath"], PREAMBLE, &format!("${}$", stack(&values)))
    }

    fn latex(&self, value: &Value) -> String {
        let name = escape(self.type_name(value.node));
        let tag = value
            .tag
            .map(|tag| format!("\\avmtag{{{tag}}}"))
            .unwrap_or_default();
        let body = match &value.body {
            Body::Elsewhere => String::new(),
            Body::Atom if self.kind(value.node) == Kind::Literal => format!("\\text{{{name}}}"),
            Body::Atom => format!("\\avmtype{{{name}}}"),
            Body::Folded => format!("[\\avmtype{{{name}}}\\;\\cdots]"),
            Body::Matrix(rows) => {
                let rows = rows.iter().map(|(feature, row)| {
                    format!(
                        " \\\\\n\\avmfeature{{{}}} & {}",
                        escape(feature),
                        self.latex(row)
                    )
                });
                format!(
                    "\\avmmatrix{{\\avmhead{{{name}}}{}}}",
                    rows.collect::<String>()
                )
            }
            Body::List(list) => self.latex_list(list),
        };
        tag + &body
    }

    fn latex_list(&self, list: &List) -> String {
        let mut entries: Vec<_> = list.items.iter().map(|item| self.latex(item)).collect();
        if matches!(list.end, End::Open) {
            entries.push("\\ldots".to_owned());
        }
        entries
            .iter_mut()
            .rev()
            .skip(1)
            .for_each(|entry| entry.push(','));
        if let End::Tail(tail) = &list.end {
            entries.push(format!(".\\;{}", self.latex(tail)));
        }
        let tall = list
            .items
            .iter()
            .any(|item| matches!(item.body, Body::Matrix(_)));
        let in_a_line = if tall && entries.len() > 2 {
            1
        } else {
            ITEMS_IN_A_LINE
        };
        let lines: Vec<_> = entries
            .chunks(in_a_line)
            .map(|line| line.join("\\;"))
            .collect();
        let mark = if matches!(list.end, End::Difference) {
            "!"
        } else {
            ""
        };
        format!(
            "\\left\\langle{mark}\\,{}\\,{mark}\\right\\rangle",
            stack(&lines)
        )
    }
}

fn stack(lines: &[String]) -> String {
    match lines {
        [] | [_] => lines.concat(),
        // The braces keep a line that starts with `[` from being read as an option of `\\`.
        _ => format!("\\avmstack{{{}}}", lines.join(" \\\\{}\n")),
    }
}
