//! What the LaTeX exports share: a document around a figure, and names as text.

/// A document that is cropped to `body`.
pub(super) fn document(packages: &[&str], preamble: &str, body: &str) -> String {
    let packages: String = packages
        .iter()
        .map(|name| format!("\\usepackage{{{name}}}\n"))
        .collect();
    format!(
        "% Compile with pdflatex or, for letters outside Latin, with lualatex or xelatex.\n\
         \\documentclass[border=6pt]{{standalone}}\n\
         \\usepackage{{iftex}}\n\
         \\ifPDFTeX\\usepackage[T1]{{fontenc}}\\IfFileExists{{lmodern.sty}}{{\\usepackage{{lmodern}}}}{{}}\\else\\usepackage{{fontspec}}\
         \\IfFontExistsTF{{DejaVu Sans}}{{\\setmainfont{{DejaVu Sans}}}}{{}}\\fi\n\
         {packages}{preamble}\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )
}

/// `text` with nothing left in it that TeX would obey or join into a ligature.
pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '_' | '&' | '%' | '$' | '#' | '{' | '}' => escaped.extend(['\\', character]),
            '\\' => escaped.push_str("\\textbackslash{}"),
            '^' => escaped.push_str("\\textasciicircum{}"),
            '~' => escaped.push_str("\\textasciitilde{}"),
            '<' => escaped.push_str("\\textless{}"),
            '>' => escaped.push_str("\\textgreater{}"),
            '|' => escaped.push_str("\\textbar{}"),
            '"' => escaped.push_str("\\textquotedbl{}"),
            '\'' => escaped.push_str("\\textquotesingle{}"),
            '`' => escaped.push_str("\\textasciigrave{}"),
            '-' | ',' if escaped.ends_with(character) => escaped.extend(['{', '}', character]),
            _ if character.is_control() => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::escape;

    #[test]
    fn commands_in_a_name_stay_text() {
        assert_eq!(
            escape(r#"_a&b%<"\x{}--"#),
            r"\_a\&b\%\textless{}\textquotedbl{}\textbackslash{}x\{\}-{}-"
        );
    }
}
