//! What the instructions do (Figs. 5, 9 and 10).

use super::code::{Code, Instruction};
use super::unify_type::Line;
use super::{Action, Cell, Machine};
use crate::hierarchy::TypeId;
use crate::lab::method::{Handle, Stop, say};
use crate::tfs::deeper;

impl Machine<'_> {
    fn cell(&self, address: u32) -> Cell {
        self.heap[address as usize]
    }

    fn bind(&mut self, address: u32, to: u32) {
        self.heap[address as usize] = Cell::Ref(to);
    }

    pub(super) fn deref(&self, mut address: u32) -> u32 {
        loop {
            match self.cell(address) {
                Cell::Ref(next) if next != address => address = next,
                _ => return address,
            }
        }
    }

    /// The register H.
    fn top(&self) -> u32 {
        self.heap.len() as u32
    }

    fn push_node(&mut self, cell: Cell) -> u32 {
        self.bench.tally.copied += 1;
        self.heap.push(cell);
        self.top() - 1
    }

    /// A node whose values are all unknown.
    fn push_structure(&mut self, ty: TypeId) -> u32 {
        let node = self.push_node(Cell::Str(ty));
        let arcs = node + 1..=node + self.bench.arity(ty) as u32;
        self.heap.extend(arcs.map(Cell::Ref));
        node
    }

    /// Runs the two streams of a query: every node must exist before an arc can lead to it.
    pub(super) fn run_query(&mut self, query: &Code, in_steps: bool) -> u32 {
        self.registers.clear();
        self.registers.resize(query.registers as usize + 1, 0);
        for arcs in [false, true] {
            for (line, &instruction) in query.instructions.iter().enumerate() {
                match instruction {
                    Instruction::PutNode(ty, to) if !arcs => {
                        self.registers[to as usize] = self.push_structure(ty);
                    }
                    Instruction::PutVar(ty, to) if !arcs => {
                        self.registers[to as usize] = self.push_node(Cell::Var(ty));
                    }
                    Instruction::PutArc(from, offset, to) if arcs => {
                        let [from, to] = [from, to].map(|x| self.registers[x as usize]);
                        self.bind(from + offset, to);
                    }
                    _ => continue,
                }
                if in_steps {
                    self.counter = Some((0, line));
                    say!(self, "The query runs {}.", self.spell(instruction));
                }
            }
        }
        self.registers[query.root as usize]
    }

    /// Builds a structure on the heap, and leaves the registers as they are.
    pub(super) fn build(&mut self, structure: Handle) -> u32 {
        let query = self.query(structure);
        std::mem::swap(&mut self.registers, &mut self.spare_registers);
        let root = self.run_query(&query, false);
        std::mem::swap(&mut self.registers, &mut self.spare_registers);
        root
    }

    /// The paper's `build_most_general_fs`, which here is the type's constraint.
    fn build_constraint(&mut self, ty: TypeId) -> Result<u32, Stop> {
        let constraint = self.bench.constraint(ty)?;
        let root = self.build(constraint);
        say!(
            self,
            "The constraint of {} is built at {root}.",
            self.bench.name(ty)
        );
        Ok(root)
    }

    /// Makes a dereferenced cell a STR cell, and returns that and its type.
    pub(super) fn expand(&mut self, address: u32) -> Result<(u32, TypeId), Stop> {
        let ty = match self.cell(address) {
            Cell::Str(ty) => return Ok((address, ty)),
            Cell::Var(ty) => ty,
            Cell::Ref(_) => TypeId::TOP,
        };
        if self.bench.arity(ty) == 0 {
            self.heap[address as usize] = Cell::Str(ty);
            return Ok((address, ty));
        }
        let root = self.build_constraint(ty)?;
        self.bind(address, root);
        Ok((root, ty))
    }

    pub(super) fn run_program(&mut self, program: &Code, query: u32) -> Result<u32, Stop> {
        self.registers.clear();
        self.registers.resize(program.registers as usize + 1, 0);
        self.registers[1] = query;
        for (line, &instruction) in program.instructions.iter().enumerate() {
            self.counter = Some((1, line));
            let done = self.run_instruction(instruction);
            let how = if done.is_ok() { "runs" } else { "fails at" };
            say!(self, "The program {how} {}.", self.spell(instruction));
            done?;
        }
        Ok(self.registers[program.root as usize])
    }

    fn run_instruction(&mut self, instruction: Instruction) -> Result<(), Stop> {
        match instruction {
            Instruction::GetStructure(ty, x) => {
                let address = self.deref(self.registers[x as usize]);
                self.get_structure(ty, address)?;
                self.registers[x as usize] = self.deref(address);
            }
            Instruction::GetVar(ty, x) => {
                let lazy = self.push_node(Cell::Var(ty));
                self.unify_cells(lazy, self.registers[x as usize], 0)?;
            }
            Instruction::UnifyVariable(x) => {
                self.registers[x as usize] = self.stack.pop().map_or(0, |entry| entry.1);
            }
            Instruction::UnifyValue(x) => self.unify_value(self.registers[x as usize], 0)?,
            Instruction::PutRef(x) => {
                self.registers[x as usize] = self.top();
                self.heap.push(Cell::Ref(self.top()));
            }
            Instruction::PutNode(..) | Instruction::PutVar(..) | Instruction::PutArc(..) => {}
        }
        Ok(())
    }

    fn get_structure(&mut self, ty: TypeId, address: u32) -> Result<(), Stop> {
        // The program's node is well-formed, so it says all that a supertype would.
        let is_open = match self.cell(address) {
            Cell::Ref(_) => true,
            Cell::Var(lazy) => self.bench.glb(ty, lazy)? == ty,
            Cell::Str(_) => false,
        };
        if is_open {
            let node = self.push_structure(ty);
            self.bind(address, node);
            let arcs = (node + 1..self.top()).rev();
            self.stack.extend(arcs.map(|arc| (Action::Copy, arc)));
            return Ok(());
        }
        let node = self.expand(address)?;
        let (result, constraint) = self.unify_type(ty, node)?;
        self.apply(constraint, result, 0)
    }

    /// Takes the next arc off the stack, and gives it a value.
    fn unify_value(&mut self, value: u32, depth: u32) -> Result<(), Stop> {
        match self.stack.pop() {
            // Since the entry was pushed, a constraint or a cycle may have bound the cell.
            Some((Action::Copy, arc)) if self.cell(arc) == Cell::Ref(arc) => {
                self.bind(arc, self.deref(value));
                Ok(())
            }
            Some((_, arc)) => deeper(depth, |depth| self.unify_cells(value, arc, depth)),
            None => Ok(()),
        }
    }

    /// Calls `unify_type[first, second]`, which stacks an entry for each feature of `first`.
    /// Returns the resulting node, and its type if that type's constraint must be applied.
    fn unify_type(
        &mut self,
        first: TypeId,
        (node, second): (u32, TypeId),
    ) -> Result<(u32, Option<TypeId>), Stop> {
        let glb = self.bench.glb(first, second)?;
        if self.bench.arity(glb) == 0 {
            self.heap[node as usize] = Cell::Str(glb);
            return Ok((node, None));
        }
        let function = self.functions.get([first, second], glb);
        let (built, stacked) = (self.top(), self.stack.len());
        for at in function.lines.clone() {
            let top = self.top();
            match self.functions.lines[at] {
                Line::BuildStr(ty) => _ = self.push_node(Cell::Str(ty)),
                Line::BuildVar(ty) => _ = self.push_node(Cell::Var(ty)),
                Line::BuildRef(offset) => self.heap.push(Cell::Ref(node + offset)),
                Line::BuildRefAndUnify(offset) => {
                    self.heap.push(Cell::Ref(node + offset));
                    self.stack.push((Action::Unify, top));
                }
                Line::BuildSelfRefAndCopy => {
                    self.heap.push(Cell::Ref(top));
                    self.stack.push((Action::Copy, top));
                }
                Line::Bind => self.bind(node, built),
                Line::SetType(ty) => self.heap[node as usize] = Cell::Str(ty),
                Line::PushUnify(offset) => self.stack.push((Action::Unify, node + offset)),
            }
        }
        self.stack[stacked..].reverse();
        self.last_function = function.lines;
        say!(
            self,
            "unify_type[{},{}] is called on {node}, and gives {}.",
            self.bench.name(first),
            self.bench.name(second),
            self.bench.name(glb)
        );
        Ok((self.deref(node), function.constrained.then_some(glb)))
    }

    fn apply(&mut self, constraint: Option<TypeId>, node: u32, depth: u32) -> Result<(), Stop> {
        let Some(ty) = constraint else { return Ok(()) };
        let root = self.build_constraint(ty)?;
        deeper(depth, |depth| self.unify_cells(root, node, depth))
    }

    /// Unifies two structures on the heap (Fig. 10).
    pub(super) fn unify_cells(&mut self, first: u32, second: u32, depth: u32) -> Result<(), Stop> {
        let (first, second) = (self.deref(first), self.deref(second));
        if first == second || self.bind_if_lazy(first, second)? {
            return Ok(());
        }
        let ((first, ty), second) = (self.expand(first)?, self.expand(second)?);
        let stacked = self.stack.len();
        let (result, constraint) = self.unify_type(ty, second)?;
        // The paper binds after the arcs are unified, and would go round a cycle for ever.
        self.bind(first, result);
        for offset in 1..=(self.stack.len() - stacked) as u32 {
            self.unify_value(first + offset, depth)?;
        }
        self.apply(constraint, result, depth)
    }

    /// Unifies two cells by one binding, if one of them has nothing to add to the other.
    fn bind_if_lazy(&mut self, first: u32, second: u32) -> Result<bool, Stop> {
        match (self.cell(first), self.cell(second)) {
            (Cell::Ref(_), _) => self.bind(first, second),
            (_, Cell::Ref(_)) => self.bind(second, first),
            (Cell::Var(a), Cell::Var(b)) => {
                self.heap[second as usize] = Cell::Var(self.bench.glb(a, b)?);
                self.bind(first, second);
            }
            (Cell::Var(a), Cell::Str(b)) if self.bench.glb(a, b)? == b => self.bind(first, second),
            (Cell::Str(a), Cell::Var(b)) if self.bench.glb(a, b)? == a => self.bind(second, first),
            _ => return Ok(false),
        }
        Ok(true)
    }
}
