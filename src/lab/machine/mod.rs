//! Wintner and Francez's abstract machine for typed feature structures.
//!
//! One structure is compiled as a query, whose code builds it on the heap. The other is
//! compiled as a program, whose code unifies it with what is there. The result is read
//! off the heap as a term, to be compiled in its turn, and the heap is cleared.

mod code;
mod run;
mod unify_type;

use std::sync::Arc;

use code::{Code, Compiler, Instruction};
use unify_type::Functions;

use super::bench::Bench;
use super::method::{Handle, Method, Stop, Task, say, unless_cyclic};
use super::plain::Plain;
use super::sheet::{Sheet, Token};
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, Tfs};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cell {
    /// A node; a cell follows for each of its arcs.
    Str(TypeId),
    /// An arc or a binding. One that refers to itself is a value not yet known.
    Ref(u32),
    /// A lazy cell, which stands for its type's constraint (§3.8).
    Var(TypeId),
}

/// What is still to be done with an arc's cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Action {
    Copy,
    Unify,
}

/// A term, with its arcs in alphabetical order, and the code compiled from it so far.
struct Structure {
    term: Plain,
    query: Option<Arc<Code>>,
    /// A program for each node at which the term has been unified.
    programs: Vec<(u32, Arc<Code>)>,
}

pub(super) struct Machine<'g> {
    bench: Bench<'g>,
    functions: Functions<'g>,
    structures: Vec<Structure>,
    bytes: usize,
    /// Addresses count from 1.
    heap: Vec<Cell>,
    /// 0 in a register that is not yet set.
    registers: Vec<u32>,
    /// The registers of a constraint's query, which runs in the midst of a program.
    spare_registers: Vec<u32>,
    stack: Vec<(Action, u32)>,
    /// For the stepper: the query and the program, which of them runs, and at what line.
    listings: [Arc<Code>; 2],
    counter: Option<(usize, usize)>,
    /// For the stepper: the lines of the function that was called last.
    last_function: std::ops::Range<usize>,
}

impl<'g> Machine<'g> {
    pub(super) fn new(bench: Bench<'g>) -> Self {
        Self {
            functions: Functions::new(bench.types),
            bench,
            structures: Vec::new(),
            bytes: 0,
            heap: Vec::new(),
            registers: Vec::new(),
            spare_registers: Vec::new(),
            stack: Vec::new(),
            listings: Default::default(),
            counter: None,
            last_function: 0..0,
        }
    }

    fn keep(&mut self, term: Plain) -> Handle {
        self.bytes += term.bytes();
        self.structures.push(Structure {
            term,
            query: None,
            programs: Vec::new(),
        });
        Handle(self.structures.len() as u32 - 1)
    }

    fn query(&mut self, structure: Handle) -> Arc<Code> {
        let Structure { term, query, .. } = &mut self.structures[structure.index()];
        Arc::clone(query.get_or_insert_with(|| {
            let code = Compiler::new(term, |ty| self.bench.arity(ty)).query();
            self.bytes += size_of_val(&code.instructions[..]);
            Arc::new(code)
        }))
    }

    /// The program that starts at `path`, unless that lies inside a lazy node.
    fn program(&mut self, structure: Handle, path: &[FeatureId]) -> Option<Arc<Code>> {
        let Structure { term, programs, .. } = &mut self.structures[structure.index()];
        let start = path.iter().try_fold(0, |node, &feature| {
            let position = self.functions.position(term.ty(node), feature)?;
            term.values(node).get(position).copied()
        })?;
        if let Some((_, code)) = programs.iter().find(|program| program.0 == start) {
            return Some(Arc::clone(code));
        }
        let code = Arc::new(Compiler::new(term, |ty| self.bench.arity(ty)).program(start));
        self.bytes += size_of_val(&code.instructions[..]);
        programs.push((start, Arc::clone(&code)));
        Some(code)
    }

    /// Builds the result on the heap, and returns its address.
    fn execute(&mut self, task: &Task) -> Result<u32, Stop> {
        let (query, program) = (self.query(task.inner), self.program(task.outer, task.path));
        self.listings = [Arc::clone(&query), program.clone().unwrap_or_default()];
        say!(
            self,
            "The second structure is compiled as a query, and the first as a program."
        );
        let inner = self.run_query(&query, true);
        if let Some(program) = program {
            return self.run_program(&program, inner);
        }
        let root = self.build(task.outer);
        say!(
            self,
            "The path leads into a lazy cell, so the first structure is built at {root}."
        );
        let place = task.path.iter().try_fold(root, |node, &feature| {
            let (node, ty) = self.expand(self.deref(node))?;
            let position = self.functions.position(ty, feature).ok_or(Stop::Clash)?;
            Ok(node + 1 + position as u32)
        })?;
        self.unify_cells(place, inner, 0)?;
        Ok(root)
    }

    /// The term at an address.
    fn term_at(&self, root: u32, deleted: &[FeatureId]) -> Plain {
        let (root, top) = (self.deref(root), self.heap.len() as u32);
        Plain::gather(root, |node, values| match self.heap.get(node as usize) {
            Some(&Cell::Str(ty)) => {
                for (offset, feature) in (1..).zip(self.functions.features(ty)) {
                    let is_deleted = node == root && deleted.contains(feature);
                    values.push(if is_deleted {
                        top + offset
                    } else {
                        self.deref(node + offset)
                    });
                }
                ty
            }
            Some(&Cell::Var(ty)) => ty,
            _ => TypeId::TOP,
        })
    }

    fn draw_code(&self, sheet: &mut Sheet, listing: usize) {
        for (line, &instruction) in self.listings[listing].instructions.iter().enumerate() {
            let (name, operands) = instruction.tokens(|ty| self.bench.arity(ty));
            sheet.cell(line as u32 + 1).cell(name);
            sheet.list(operands.into_iter().flatten());
            sheet.maybe((self.counter == Some((listing, line))).then_some("←"));
            sheet.end_row();
        }
    }

    /// An instruction as the paper prints it.
    fn spell(&self, instruction: Instruction) -> String {
        let (name, operands) = instruction.tokens(|ty| self.bench.arity(ty));
        let operands: Vec<Token> = operands.into_iter().flatten().collect();
        let operands = self
            .bench
            .sheet
            .as_ref()
            .map(|sheet| sheet.words(&operands));
        format!("{name} {}", operands.unwrap_or_default())
    }
}

/// The same term with each node's values moved from one order of features to another.
fn reorder<'a>(
    term: &Plain,
    from: impl Fn(TypeId) -> &'a [FeatureId],
    to: impl Fn(TypeId) -> &'a [FeatureId],
) -> Plain {
    Plain::gather(0, |node, values| {
        let (ty, own) = (term.ty(node), term.values(node));
        let position = |feature| from(ty).iter().position(|other| other == feature);
        values.extend(
            to(ty)
                .iter()
                .filter_map(|feature| own.get(position(feature)?)),
        );
        ty
    })
}

impl<'g> Method<'g> for Machine<'g> {
    fn bench(&mut self) -> &mut Bench<'g> {
        &mut self.bench
    }

    fn load(&mut self, tfs: &Tfs) -> Result<Handle, Stop> {
        let types = self.bench.types;
        let term = Plain::lazy(tfs, types);
        let term = reorder(
            &term,
            |ty| types.appropriate(ty),
            |ty| self.functions.features(ty),
        );
        Ok(self.keep(term))
    }

    fn unify(&mut self, task: &Task) -> Result<Handle, Stop> {
        self.heap.clear();
        self.heap.push(Cell::Ref(0));
        self.stack.clear();
        let root = self.execute(task)?;
        let term = self.term_at(root, task.deleted);
        self.bench.tally.over = self.bench.tally.copied;
        self.bench.tally.copied += term.nodes().len() as u64;
        self.counter = None;
        say!(
            self,
            "The result, at {}, is read off the heap.",
            self.deref(root)
        );
        let cyclic = term.is_cyclic();
        unless_cyclic(self.keep(term).0, cyclic)
    }

    fn read(&self, structure: Handle) -> Plain {
        let (term, types) = (&self.structures[structure.index()].term, self.bench.types);
        reorder(
            term,
            |ty| self.functions.features(ty),
            |ty| types.appropriate(ty),
        )
    }

    fn bytes(&self) -> usize {
        self.bytes
    }

    fn draw(&self, sheet: &mut Sheet) {
        for (listing, title) in ["Query", "Program"].into_iter().enumerate() {
            sheet.table(title, &["line", "instruction", "operands", "at"]);
            self.draw_code(sheet, listing);
        }
        sheet.table("unify_type", &["instruction", "operand"]);
        for line in &self.functions.lines[self.last_function.clone()] {
            let (name, operand) = line.tokens();
            sheet.cell(name).maybe(operand).end_row();
        }
        sheet.table("Registers", &["register", "address"]);
        for (register, &address) in (0..).zip(&self.registers).skip(1) {
            sheet.cell(Token::Register(register));
            sheet.maybe((address != 0).then_some(address)).end_row();
        }
        sheet.table("Stack", &["action", "address"]);
        for &(action, address) in &self.stack {
            sheet.cell(if action == Action::Copy {
                "copy"
            } else {
                "unify"
            });
            sheet.cell(address).end_row();
        }
        sheet.table("Heap", &["address", "tag", "contents"]);
        for (address, &cell) in (0u32..).zip(&self.heap).skip(1) {
            match cell {
                Cell::Str(ty) => sheet.cell(address).cell("STR").cell(ty),
                Cell::Ref(to) => sheet.cell(address).cell("REF").cell(to),
                Cell::Var(ty) => sheet.cell(address).cell("VAR").cell(ty),
            }
            .end_row();
        }
    }
}
