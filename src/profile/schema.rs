//! The `relations` file, which names a profile's tables and their columns.

use std::fmt;
use std::path::Path;

use super::{ProfileError, Result};

/// The tables of a current profile. A column is a string, unless it ends in `#` (an integer), `!`
/// (a key), `?` (part of a key) or `@` (a date).
const STANDARD: &str = "
item: i-id! i-origin i-register i-format i-difficulty# i-category i-input i-tokens i-gloss
  i-translation i-wf# i-length# i-comment i-author i-date@
analysis: i-id! a-position a-instance a-category a-function a-domain a-tag a-comment
phenomenon: p-id! p-name p-supertypes p-presupposition p-interaction p-purpose p-restrictions
  p-comment p-author p-date@
parameter: ip-id! position attribute value instance pa-comment
set: s-id! p-id? s-author s-date@
item-phenomenon: ip-id! i-id! p-id! ip-author ip-date@
item-set: i-id? s-id! polarity#
run: run-id! run-comment platform protocol# tsdb application environment grammar avms# sorts#
  templates# lexicon# lrules# rules# user host os start@ end@ items# status
parse: parse-id! run-id! i-id! ninputs# p-input ntokens# p-tokens readings# first# total# tcpu#
  tgc# treal# words# l-stasks# p-ctasks# p-ftasks# p-etasks# p-stasks# aedges# pedges# raedges#
  rpedges# tedges# eedges# ledges# sedges# redges# unifications# copies# conses# symbols# others#
  gcs# i-load# a-load# date@ error comment
result: parse-id! result-id# time# r-ctasks# r-ftasks# r-etasks# r-stasks# size# r-aedges#
  r-pedges# derivation surface tree mrs flags
rule: parse-id! rule filtered# executed# successes# actives# passives#
output: i-id! o-application o-grammar o-ignore o-wf# o-gc# o-derivation o-surface o-tree o-mrs
  o-edges# o-user o-date@
edge: e-id! parse-id! e-label e-type# e-status# e-start# e-end# e-score e-daughters e-parents
  e-alternates
tree: parse-id! t-version# t-active! t-confidence# t-author t-start@ t-end@ t-comment
decision: parse-id! t-version# d-state# d-type# d-key d-value d-start# d-end# d-date@
preference: parse-id! t-version# result-id#
update: parse-id! t-version# u-matches# u-mismatches# u-new# u-gin# u-gout# u-pin# u-pout# u-in#
  u-out#
fold: f-id! f-train# f-trains f-test# f-tests f-events# f-features# f-environment f-iterations#
  f-etime# f-estimation f-accuracy f-extras f-user f-host f-start@ f-end@ f-comment
score: parse-id! result-id# score-start# score-end# score-id# learner rank# score";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Column {
    pub(super) name: String,
    /// Its type and flags, such as `:integer :key`.
    flags: String,
}

impl Column {
    fn standard(word: &str) -> Self {
        let marks = [
            ('#', ":integer"),
            ('!', ":integer :key"),
            ('?', ":integer :key :partial"),
            ('@', ":date"),
        ];
        let marked = marks
            .iter()
            .find_map(|&(mark, flags)| Some((word.strip_suffix(mark)?, flags)));
        let (name, flags) = marked.unwrap_or((word, ":string"));
        Self {
            name: name.into(),
            flags: flags.into(),
        }
    }

    /// How the column says that it has no value.
    pub(super) fn blank(&self) -> &'static str {
        if self.flags.contains(":integer") {
            "-1"
        } else {
            ""
        }
    }
}

/// The name and the columns of a table.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Relation {
    pub(super) name: String,
    pub(super) columns: Vec<Column>,
}

impl Relation {
    fn named(name: &str) -> Self {
        Self {
            name: name.into(),
            columns: Vec::new(),
        }
    }

    pub(super) fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name)
    }

    /// Whether the table is about the items, and not about one run of them.
    pub(super) fn describes_items(&self) -> bool {
        self.name != "fold"
            && ["run-id", "parse-id"]
                .iter()
                .all(|key| self.column(key).is_none())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Schema(pub(super) Vec<Relation>);

impl Schema {
    pub(super) fn standard() -> Self {
        let mut relations: Vec<Relation> = Vec::new();
        for word in STANDARD.split_whitespace() {
            if let Some(name) = word.strip_suffix(':') {
                relations.push(Relation::named(name));
            } else if let Some(relation) = relations.last_mut() {
                relation.columns.push(Column::standard(word));
            }
        }
        Self(relations)
    }

    pub(super) fn parse(text: &str, path: &Path) -> Result<Self> {
        let mut relations: Vec<Relation> = Vec::new();
        for (line, number) in text.lines().zip(1..) {
            let malformed = |problem| ProfileError::Malformed {
                path: path.to_owned(),
                line: number,
                problem,
            };
            let mut words = line
                .split('#')
                .next()
                .unwrap_or_default()
                .split_whitespace();
            let Some(word) = words.next() else { continue };
            if let Some(name) = word.strip_suffix(':') {
                // The name becomes that of a file, which must stay inside the profile.
                let plain = name
                    .chars()
                    .all(|c| c.is_alphanumeric() || "-_".contains(c));
                if !plain || name.is_empty() || name == "relations" {
                    return Err(malformed(format!("`{name}` cannot be the name of a table")));
                }
                if relations.iter().any(|relation| relation.name == name) {
                    return Err(malformed(format!("the table `{name}` is described twice")));
                }
                relations.push(Relation::named(name));
                continue;
            }
            let relation = (relations.last_mut())
                .ok_or_else(|| malformed("expected the name of a table, such as `item:`".into()))?;
            let flags = words.collect::<Vec<_>>().join(" ");
            let flags = if flags.is_empty() {
                ":string".into()
            } else {
                flags
            };
            relation.columns.push(Column {
                name: word.into(),
                flags,
            });
        }
        Ok(Self(relations))
    }

    pub(super) fn relation(&self, name: &str) -> Option<&Relation> {
        self.0.iter().find(|relation| relation.name == name)
    }

    /// Puts `relation` in the place of the one with its name, or else at the end.
    pub(super) fn set(&mut self, relation: Relation) {
        match self.0.iter_mut().find(|known| known.name == relation.name) {
            Some(known) => *known = relation,
            None => self.0.push(relation),
        }
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for relation in &self.0 {
            writeln!(f, "{}:", relation.name)?;
            for Column { name, flags } in &relation.columns {
                writeln!(f, "  {name} {flags}")?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

/// A table of the standard schema.
pub(super) fn standard_relation(name: &str) -> Relation {
    Schema::standard()
        .relation(name)
        .cloned()
        .unwrap_or_else(|| Relation::named(name))
}
