//! A structure as it is stored: a row for each arc (Slayden 2012, Fig. 9).

use crate::tfs::{Row, Strings, Tfs, TypeSystem};

/// The rows of a structure, with their names.
#[derive(Debug)]
pub(crate) struct Table {
    pub(crate) rows: Vec<TableRow>,
    pub(crate) bytes: usize,
}

#[derive(Debug)]
pub(crate) struct TableRow {
    pub(crate) stored: Row,
    /// Empty in the root's row.
    pub(crate) feature: String,
    pub(crate) type_name: String,
}

impl TableRow {
    /// The in-mark, feature, type and out-mark, and a remark on the value.
    pub(crate) fn cells(&self) -> [String; 5] {
        let remark = match (self.stored.out_mark < 0, self.stored.implied) {
            (true, true) => "shared; as its type",
            (true, false) => "shared",
            (false, true) => "as its type",
            (false, false) => "",
        };
        let (in_mark, out_mark) = (
            self.stored.in_mark.to_string(),
            self.stored.out_mark.to_string(),
        );
        [
            in_mark,
            self.feature.clone(),
            self.type_name.clone(),
            out_mark,
            remark.to_owned(),
        ]
    }
}

impl Table {
    pub(crate) const HEADINGS: [&str; 5] = ["In", "Feature", "Type", "Out", ""];

    pub(crate) fn new(tfs: &Tfs, types: &TypeSystem, strings: &Strings) -> Self {
        let named = |stored: Row| TableRow {
            feature: stored
                .feature
                .map_or("", |feature| types.feature_name(feature))
                .to_owned(),
            type_name: types.display(stored.ty, strings).into_owned(),
            stored,
        };
        Self {
            rows: tfs.rows(types).into_iter().map(named).collect(),
            bytes: tfs.bytes(),
        }
    }

    /// Such as "12 rows, 64 bytes".
    pub(crate) fn size(&self) -> String {
        let rows = self.rows.len();
        format!(
            "{rows} row{}, {} bytes",
            if rows == 1 { "" } else { "s" },
            self.bytes
        )
    }

    /// The rows in aligned columns, and then the size.
    pub(crate) fn to_text(&self) -> String {
        let lines: Vec<_> = std::iter::once(Self::HEADINGS.map(str::to_owned))
            .chain(self.rows.iter().map(TableRow::cells))
            .collect();
        let width = |column: usize| {
            lines
                .iter()
                .map(|line| line[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        // A format's width has 16 bits, and one long string must not push all other rows aside.
        let [a, b, c, d] = [0, 1, 2, 3].map(|column| width(column).min(60));
        let mut text = String::new();
        for [in_mark, feature, ty, out_mark, remark] in &lines {
            text += format!("{in_mark:>a$}  {feature:b$}  {ty:c$}  {out_mark:>d$}  {remark}")
                .trim_end();
            text.push('\n');
        }
        text + &self.size() + "\n"
    }
}
