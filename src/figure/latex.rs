//! What the LaTeX exports share: a document around a figure, and names as text.

use super::measure::is_cjk;

/// With the main font alone, TeX would leave these letters out and still succeed.
const CJK_FONT: &str = r"\ifPDFTeX\errmessage{This text needs lualatex or xelatex}\fi
\newfontfamily\cjkfont{Noto Sans CJK SC} % or any font with Chinese, Japanese and Korean
\newcommand{\cjk}[1]{{\cjkfont\upshape #1}}
";

/// A document that is cropped to `body`.
pub(super) fn document(packages: &[&str], preamble: &str, body: &str) -> String {
    let packages: String = packages
        .iter()
        .map(|name| format!("\\usepackage{{{name}}}\n"))
        .collect();
    let cjk = if body.contains("\\cjk{") {
        CJK_FONT
    } else {
        ""
    };
    format!(
        "% Compile with pdflatex or, for letters outside Latin, with lualatex or xelatex.\n\
         \\documentclass[border=6pt]{{standalone}}\n\
         \\usepackage{{iftex}}\n\
         \\ifPDFTeX\\usepackage[T1]{{fontenc}}\\IfFileExists{{lmodern.sty}}{{\\usepackage{{lmodern}}}}{{}}\\else\\usepackage{{fontspec}}\
         \\IfFontExistsTF{{DejaVu Sans}}{{\\setmainfont{{DejaVu Sans}}}}{{}}\\fi\n\
         {cjk}{packages}{preamble}\\begin{{document}}\n{body}\n\\end{{document}}\n"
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
            '−' => escaped.push_str("\\textminus{}"),
            '…' => escaped.push_str("\\dots{}"),
            _ if is_cjk(character) => escaped.push_str(&format!("\\cjk{{{character}}}")),
            _ if character.is_control() => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_in_a_name_stay_text() {
        assert_eq!(
            escape(r#"_a&b%<"\x{}--"#),
            r"\_a\&b\%\textless{}\textquotedbl{}\textbackslash{}x\{\}-{}-"
        );
    }

    #[test]
    fn only_a_document_with_cjk_text_asks_for_a_font_that_has_it() {
        let asks = |text| document(&[], "", &escape(text)).contains("Noto Sans CJK");
        assert_eq!(escape("犬_n"), r"\cjk{犬}\_n");
        assert!(asks("비") && !asks(r"собака \cjk{"));
    }
}
