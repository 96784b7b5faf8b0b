//! `pleach show`.

use std::io::{self, Write};

use clap::{Args, ValueEnum};

use super::clashes::Provenance;
use super::options::GrammarArgs;
use super::{Answer, Outcome, report};
use crate::explain::Operand;
use crate::figure::{Avm, Extent, Table};
use crate::grammar::Grammar;
use crate::source::{fold, suggest};

#[derive(Args)]
pub(super) struct Show {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The name of a type, or else of an entry, a rule or another instance
    #[arg(allow_hyphen_values = true)]
    name: String,
    /// Show the instance, where a type has the same name
    #[arg(long)]
    instance: bool,
    #[arg(long = "as", value_enum, default_value_t = View::Avm, value_name = "VIEW")]
    view: View,
    /// Say instead where the value at this path comes from
    #[arg(long, value_name = "PATH", conflicts_with = "view")]
    sources: Option<String>,
}

#[derive(ValueEnum, Clone, Copy)]
enum View {
    /// The whole structure, as a matrix
    Avm,
    /// The rows that are stored
    Table,
    /// The whole structure, as a TDL term
    Tdl,
    Svg,
    Latex,
}

impl Show {
    pub(super) fn run(self) -> Outcome {
        let grammar = self.grammar.open()?;
        let Some(operand) = self.find(grammar)? else {
            let message = format!(
                "the definition of `{}` fails; `pleach check` says why",
                self.name
            );
            report::tell(report::ERROR, "error", &message);
            return Ok(Answer::No);
        };
        let (types, strings) = (grammar.types(), grammar.strings());
        if let Some(path) = &self.sources {
            let provenance = Provenance::of(&operand, path, grammar, strings)?;
            write!(anstream::stdout(), "{}", provenance.text(grammar))?;
            return Ok(Answer::Yes);
        }
        let tfs = &operand.tfs;
        let avm = || Avm::new(tfs, grammar, strings);
        let text = match self.view {
            View::Avm => avm().to_text(),
            View::Table => Table::new(tfs, types, strings).to_text(),
            View::Tdl => avm().to_tdl(),
            View::Svg => avm().to_svg(),
            View::Latex => avm().to_latex(&Extent::default()),
        };
        writeln!(io::stdout(), "{}", text.trim_end())?;
        Ok(Answer::Yes)
    }

    /// `None` if the name is defined, and its definition fails.
    fn find(&self, grammar: &Grammar) -> Result<Option<Operand>, String> {
        let (name, hierarchy) = (fold(&self.name), grammar.hierarchy());
        let instance = grammar.find_instance(&name);
        if let Some(ty) = hierarchy.find(&name).filter(|_| !self.instance) {
            if instance.is_some() {
                report::note(
                    "this is the type; `--instance` shows the instance with the same name",
                );
            }
            return Ok(Operand::of_type(grammar, ty));
        }
        instance
            .map(|id| Operand::of_instance(grammar, id))
            .ok_or_else(|| {
                let types = hierarchy.types().map(|ty| hierarchy.name(ty));
                let names = types.chain(grammar.instances().map(|(_, instance)| &*instance.name));
                let near = suggest(&name, names).map(|near| format!("; did you mean `{near}`?"));
                format!(
                    "there is no type or instance `{name}`{}",
                    near.unwrap_or_default()
                )
            })
    }
}
