//! The machine's instructions, and the compiler from structures and types to them.

use crate::hierarchy::TypeId;
use crate::lab::plain::Plain;
use crate::lab::sheet::Token;

/// A register's number, from 1.
pub(super) type Register = u32;

/// An instruction of a query (Fig. 5) or of a program (Fig. 9).
///
/// The paper's terms have no lazy nodes, and its rules are a sketch: `PutVar`, `GetVar`
/// and `PutRef` are additions for those.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Instruction {
    PutNode(TypeId, Register),
    PutArc(Register, u32, Register),
    PutVar(TypeId, Register),
    /// Makes a cell whose value is unknown, in which a rule's head will be built.
    PutRef(Register),
    GetStructure(TypeId, Register),
    GetVar(TypeId, Register),
    UnifyVariable(Register),
    UnifyValue(Register),
}

impl Instruction {
    /// The name and the operands.
    pub(super) fn tokens(
        self,
        arity: impl Fn(TypeId) -> usize,
    ) -> (&'static str, [Option<Token>; 3]) {
        let functor = |ty| Some(Token::Functor(ty, arity(ty) as u32));
        let x = |register| Some(Token::Register(register));
        match self {
            Self::PutNode(ty, to) => ("put_node", [functor(ty), x(to), None]),
            Self::PutArc(from, offset, to) => ("put_arc", [x(from), Some(offset.into()), x(to)]),
            Self::PutVar(ty, to) => ("put_var", [Some(ty.into()), x(to), None]),
            Self::PutRef(to) => ("put_ref", [x(to), None, None]),
            Self::GetStructure(ty, at) => ("get_structure", [functor(ty), x(at), None]),
            Self::GetVar(ty, at) => ("get_var", [Some(ty.into()), x(at), None]),
            Self::UnifyVariable(to) => ("unify_variable", [x(to), None, None]),
            Self::UnifyValue(with) => ("unify_value", [x(with), None, None]),
        }
    }
}

/// The code for one structure.
#[derive(Debug, Default)]
pub(super) struct Code {
    pub(super) instructions: Vec<Instruction>,
    pub(super) registers: u32,
    /// The register that ends up holding the root.
    pub(super) root: Register,
}

/// Flattens a term into equations (§3.4), and turns each into instructions.
pub(super) struct Compiler<'a, F> {
    term: &'a Plain,
    arity: F,
    /// For each node, its register, or 0 if it has not been seen.
    registers: Vec<Register>,
    code: Code,
}

impl<'a, F: Fn(TypeId) -> usize> Compiler<'a, F> {
    pub(super) fn new(term: &'a Plain, arity: F) -> Self {
        Self {
            term,
            arity,
            registers: vec![0; term.nodes().len()],
            code: Code::default(),
        }
    }

    /// Code that builds the term (Fig. 6).
    pub(super) fn query(mut self) -> Code {
        self.code.root = self.assign(0);
        self.flatten(0, true);
        self.code
    }

    /// Code that unifies the term's node `start` with the structure in X1, and then builds
    /// the rest of the term around the result (Fig. 8).
    pub(super) fn program(mut self, start: u32) -> Code {
        self.code.root = self.assign(start);
        self.flatten(start, false);
        if start != 0 {
            self.code.root = self.assign(0);
            (self.code.instructions).push(Instruction::PutRef(self.code.root));
            self.flatten(0, false);
        }
        self.code
    }

    fn assign(&mut self, node: u32) -> Register {
        self.code.registers += 1;
        self.registers[node as usize] = self.code.registers;
        self.code.registers
    }

    fn flatten(&mut self, start: u32, is_query: bool) {
        let mut waiting = vec![start];
        while let Some(node) = waiting.pop() {
            let (ty, values) = (self.term.ty(node), self.term.values(node));
            let (own, siblings) = (self.registers[node as usize], waiting.len());
            let is_lazy = values.len() < (self.arity)(ty);
            self.code.instructions.push(match (is_query, is_lazy) {
                (true, false) => Instruction::PutNode(ty, own),
                (true, true) => Instruction::PutVar(ty, own),
                (false, false) => Instruction::GetStructure(ty, own),
                (false, true) => Instruction::GetVar(ty, own),
            });
            for (offset, &value) in (1..).zip(values) {
                let is_new = self.registers[value as usize] == 0;
                if is_new {
                    self.assign(value);
                    waiting.push(value);
                }
                let register = self.registers[value as usize];
                self.code.instructions.push(match (is_query, is_new) {
                    (true, _) => Instruction::PutArc(own, offset, register),
                    (false, true) => Instruction::UnifyVariable(register),
                    (false, false) => Instruction::UnifyValue(register),
                });
            }
            waiting[siblings..].reverse();
        }
    }
}
