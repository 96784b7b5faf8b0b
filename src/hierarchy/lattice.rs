//! Immediate parents and children once the GLB types are in place. Only views need them.

use rayon::prelude::*;

use super::{Hierarchy, TypeId, code};

#[derive(Debug)]
pub(super) struct Lattice {
    pub(super) parents: Vec<Box<[TypeId]>>,
    pub(super) children: Vec<Vec<TypeId>>,
}

impl Lattice {
    pub(super) fn of(hierarchy: &Hierarchy) -> Self {
        let mut glbs_above = vec![Vec::new(); hierarchy.authored];
        for glb in hierarchy.types().skip(hierarchy.authored) {
            for member in code::members(hierarchy.code(glb)) {
                glbs_above[member as usize].push(glb);
            }
        }
        let parents: Vec<_> = (0..hierarchy.len() as u32)
            .into_par_iter()
            .map(TypeId)
            .map(|ty| {
                let glbs = code::members(hierarchy.code(ty))
                    .take(1)
                    .flat_map(|member| &glbs_above[member as usize])
                    .filter(|&&glb| glb != ty && hierarchy.subsumes(glb, ty));
                let above = hierarchy.declared_parents(ty).iter().chain(glbs);
                hierarchy.most_specific(above.copied().collect())
            })
            .collect();
        let mut children = vec![Vec::new(); hierarchy.len()];
        for (ty, parents) in hierarchy.types().zip(&parents) {
            for parent in parents {
                children[parent.index()].push(ty);
            }
        }
        Self { parents, children }
    }
}
