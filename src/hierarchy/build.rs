//! From declared parents to a closed hierarchy.

use std::sync::OnceLock;

use super::{Hierarchy, TypeId, closure, code};

/// A type as declared. Parents are positions in the list of declarations.
pub(crate) struct Declaration<'a> {
    pub(crate) name: &'a str,
    pub(crate) parents: Vec<usize>,
}

/// The hierarchy with its GLB types is larger than the limit allows.
#[derive(Debug)]
pub(crate) struct TooManyTypes;

impl Hierarchy {
    /// Builds the hierarchy and closes it under GLB.
    ///
    /// The first declaration is the top type. Each other one has a parent, lists none
    /// twice, and is not its own ancestor.
    pub(crate) fn new(
        declarations: &[Declaration],
        string_type: &str,
        max_types: usize,
    ) -> Result<Self, TooManyTypes> {
        let room = (max_types.min(TypeId::FIRST_STRING as usize))
            .checked_sub(declarations.len())
            .ok_or(TooManyTypes)?;
        let (mut hierarchy, children) = Self::authored(declarations);
        hierarchy.string = hierarchy.find(string_type).unwrap_or(TypeId::TOP);
        let branches: Vec<bool> = children.iter().map(|below| below.len() > 1).collect();
        let codes = closure::missing_codes(&hierarchy, &branches, room).ok_or(TooManyTypes)?;
        let parents = closure::supertypes(&hierarchy, &codes);
        hierarchy.declared_parents.extend(parents);
        hierarchy.codes.extend(codes);
        hierarchy.name_glb_types();
        hierarchy.sign(&children);
        Ok(hierarchy)
    }

    /// The authors' types alone, and the children of each.
    fn authored(declarations: &[Declaration]) -> (Self, Vec<Vec<TypeId>>) {
        let order = depth_first_order(declarations);
        let mut ids = vec![TypeId::TOP; declarations.len()];
        for (id, &position) in order.iter().enumerate() {
            ids[position] = TypeId(id as u32);
        }
        let mut children = vec![Vec::new(); order.len()];
        let mut declared_parents = Vec::with_capacity(order.len());
        for &position in &order {
            let parents = declarations[position].parents.iter().map(|&at| ids[at]);
            let parents: Box<[TypeId]> = parents.collect();
            for parent in &parents {
                children[parent.index()].push(ids[position]);
            }
            declared_parents.push(parents);
        }
        let mut codes: Vec<Box<code::Code>> = vec![Box::default(); order.len()];
        for id in (0..order.len()).rev() {
            let below = children[id].iter().map(|child| &*codes[child.index()]);
            codes[id] = code::union(id as u32, below);
        }
        let names: Vec<Box<str>> = (order.iter())
            .map(|&position| declarations[position].name.into())
            .collect();
        let hierarchy = Self {
            by_name: names.iter().cloned().zip((0..).map(TypeId)).collect(),
            names,
            declared_parents,
            codes,
            authored: order.len(),
            string: TypeId::TOP,
            signatures: Vec::new(),
            lattice: OnceLock::new(),
        };
        (hierarchy, children)
    }

    fn name_glb_types(&mut self) {
        let mut number = 0;
        while self.names.len() < self.len() {
            number += 1;
            let name: Box<str> = format!("glbtype{number}").into();
            if !self.by_name.contains_key(&name) {
                let ty = TypeId(self.names.len() as u32);
                self.by_name.insert(name.clone(), ty);
                self.names.push(name);
            }
        }
    }

    /// Leaves take the bits in turn, so up to 32 neighbours are told apart exactly.
    fn sign(&mut self, children: &[Vec<TypeId>]) {
        let mut signatures = vec![0u32; self.authored];
        let mut next = 1u32;
        for id in (0..self.authored).rev() {
            signatures[id] = if id == self.string.index() {
                u32::MAX
            } else if children[id].is_empty() {
                next = next.rotate_left(1);
                next
            } else {
                (children[id].iter()).fold(0, |bits, child| bits | signatures[child.index()])
            };
        }
        for glb in self.types().skip(self.authored) {
            let bits = (self.descendants(glb)).fold(0, |bits, ty| bits | signatures[ty.index()]);
            signatures.push(bits);
        }
        self.signatures = signatures;
    }
}

/// Each declaration comes as soon as its last parent has come.
fn depth_first_order(declarations: &[Declaration]) -> Vec<usize> {
    let mut children = vec![Vec::new(); declarations.len()];
    for (position, declaration) in declarations.iter().enumerate() {
        for &parent in &declaration.parents {
            children[parent].push(position);
        }
    }
    let mut missing: Vec<usize> = declarations.iter().map(|d| d.parents.len()).collect();
    let mut order = Vec::with_capacity(declarations.len());
    let mut ready = vec![0];
    while let Some(position) = ready.pop() {
        order.push(position);
        for &child in children[position].iter().rev() {
            missing[child] -= 1;
            if missing[child] == 0 {
                ready.push(child);
            }
        }
    }
    order
}
