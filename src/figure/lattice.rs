//! Type lattices in layers, supertypes above (after Sugiyama, Tagawa and Toda 1981).
//!
//! A link that crosses layers takes room in each of them, so it never runs through a type.

use super::display::{Area, Figure, Ink, Panel, Point};
use super::measure::{Face, Measure, Style};

const NAME: Face = Face::new(Style::Italic, 13.0);
const GLB_NAME: Face = Face::new(Style::Italic, 11.0);
const BADGE: Face = Face::new(Style::Upright, 10.0);
const NODE_HEIGHT: f32 = 24.0;
const BADGE_HEIGHT: f32 = 14.0;
const LAYER_HEIGHT: f32 = 58.0;
const PADDING: f32 = 9.0;
const GAP: f32 = 14.0;
const SWEEPS: usize = 8;
const BORDER: Ink = Ink::new(0xb6bdc8, 0x565d68);

#[derive(Clone, Debug)]
pub(crate) struct LatticeNode {
    pub(crate) name: String,
    pub(crate) is_glb: bool,
    /// Written under the node: how many subtypes it hides, or that it can be folded.
    pub(crate) badge: Option<String>,
    /// Indices of earlier nodes.
    pub(crate) parents: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub(crate) parent: usize,
    pub(crate) child: usize,
    pub(crate) points: Vec<Point>,
    pub(crate) bounds: Area,
}

pub(crate) struct LatticeFigure {
    /// The names and badges, which go on top of the links and boxes.
    pub(crate) labels: Figure,
    pub(crate) boxes: Vec<(Area, Panel)>,
    pub(crate) badges: Vec<Option<Area>>,
    pub(crate) links: Vec<Link>,
}

impl LatticeFigure {
    pub(crate) const LINK: Ink = BORDER;

    pub(crate) fn new(nodes: &[LatticeNode], measure: &dyn Measure) -> Self {
        let face = |node: &LatticeNode| if node.is_glb { GLB_NAME } else { NAME };
        let widths = nodes
            .iter()
            .map(|node| (measure.width(&node.name, face(node)) + 2.0 * PADDING).ceil());
        let (mut layers, chains) = Layers::new(nodes, widths);
        layers.order();
        layers.spread();
        let mut lattice = Self {
            labels: Figure::default(),
            boxes: Vec::new(),
            badges: Vec::new(),
            links: Vec::new(),
        };
        for (node, slot) in nodes.iter().zip(&layers.slots) {
            let area = slot.area();
            let (panel, ink) = match node.is_glb {
                true => (
                    Panel {
                        dashed: true,
                        ..Panel::new(Ink::PAPER, Ink::LINE, 0.0)
                    },
                    Ink::WEAK,
                ),
                false => (Panel::new(Ink::SURFACE, BORDER, 5.0), Ink::TEXT),
            };
            lattice.boxes.push((area, panel));
            lattice
                .labels
                .centred(area, &node.name, face(node), ink, measure);
            let badge = node
                .badge
                .as_ref()
                .map(|text| lattice.badge(text, area, measure));
            lattice.badges.push(badge);
        }
        for area in layers.slots.iter().map(Slot::area) {
            lattice.labels.width = lattice.labels.width.max(area.right());
            lattice.labels.height = lattice.labels.height.max(area.bottom() + BADGE_HEIGHT);
        }
        lattice.links = chains.iter().map(|chain| layers.link(chain)).collect();
        lattice
    }

    fn badge(&mut self, text: &str, node: Area, measure: &dyn Measure) -> Area {
        let width = (measure.width(text, BADGE) + 8.0).ceil();
        let area = Area::new(
            node.middle()[0] - width / 2.0,
            node.bottom() - 3.0,
            width,
            BADGE_HEIGHT,
        );
        self.labels
            .panel(area, Panel::new(Ink::PAPER, BORDER, BADGE_HEIGHT / 2.0));
        self.labels.centred(area, text, BADGE, Ink::WEAK, measure);
        area
    }

    /// Links, boxes and labels in one display list.
    pub(crate) fn whole(&self) -> Figure {
        let mut figure = Figure {
            marks: Vec::new(),
            ..self.labels
        };
        self.links
            .iter()
            .for_each(|link| figure.line(&link.points, Self::LINK));
        self.boxes
            .iter()
            .for_each(|&(area, panel)| figure.panel(area, panel));
        figure.marks.extend_from_slice(&self.labels.marks);
        figure
    }
}

/// A node's room in its layer, or a link's where it passes through one.
#[derive(Default)]
struct Slot {
    layer: usize,
    width: f32,
    x: f32,
    above: Vec<usize>,
    below: Vec<usize>,
}

impl Slot {
    fn area(&self) -> Area {
        Area::new(
            (self.x - self.width / 2.0).round(),
            self.layer as f32 * LAYER_HEIGHT,
            self.width,
            NODE_HEIGHT,
        )
    }
}

struct Layers {
    /// The nodes' slots, then those of the links.
    slots: Vec<Slot>,
    rows: Vec<Vec<usize>>,
}

impl Layers {
    /// Also gives each link as its chain of slots, from the parent down.
    fn new(nodes: &[LatticeNode], widths: impl Iterator<Item = f32>) -> (Self, Vec<Vec<usize>>) {
        let mut slots: Vec<Slot> = Vec::new();
        for (node, width) in nodes.iter().zip(widths) {
            let layer = node
                .parents
                .iter()
                .map(|&parent| slots[parent].layer + 1)
                .max()
                .unwrap_or(0);
            slots.push(Slot {
                layer,
                width,
                ..Slot::default()
            });
        }
        let mut chains = Vec::new();
        for (child, node) in nodes.iter().enumerate() {
            for &parent in &node.parents {
                let mut chain = vec![parent];
                for layer in slots[parent].layer + 1..slots[child].layer {
                    chain.push(slots.len());
                    slots.push(Slot {
                        layer,
                        ..Slot::default()
                    });
                }
                chain.push(child);
                for pair in chain.windows(2) {
                    slots[pair[0]].below.push(pair[1]);
                    slots[pair[1]].above.push(pair[0]);
                }
                chains.push(chain);
            }
        }
        let mut rows = vec![Vec::new(); slots.iter().map(|slot| slot.layer + 1).max().unwrap_or(0)];
        slots
            .iter()
            .enumerate()
            .for_each(|(index, slot)| rows[slot.layer].push(index));
        (Self { slots, rows }, chains)
    }

    fn mean_x<'a>(&self, slot: usize, neighbours: impl Iterator<Item = &'a usize>) -> f32 {
        let (sum, count) = neighbours.fold((0.0, 0.0), |(sum, count), &other| {
            (sum + self.slots[other].x, count + 1.0)
        });
        if count == 0.0 {
            self.slots[slot].x
        } else {
            sum / count
        }
    }

    /// Lessens crossings by sorting each layer on its neighbours' barycentres, down and up.
    fn order(&mut self) {
        for sweep in 0..=SWEEPS {
            let down = sweep % 2 == 0;
            for step in 0..self.rows.len() {
                let layer = if down {
                    step
                } else {
                    self.rows.len() - 1 - step
                };
                let wish = |&slot: &usize| {
                    let Slot { above, below, .. } = &self.slots[slot];
                    (
                        slot,
                        self.mean_x(slot, if down { above } else { below }.iter()),
                    )
                };
                let mut wishes: Vec<_> = self.rows[layer].iter().map(wish).collect();
                wishes.sort_by(|a, b| a.1.total_cmp(&b.1));
                self.rows[layer] = wishes.iter().map(|&(slot, _)| slot).collect();
                self.settle(&wishes);
            }
        }
    }

    /// Keeps the order, and draws each slot towards its neighbours on both sides.
    fn spread(&mut self) {
        let layers = 0..self.rows.len();
        for layer in layers
            .clone()
            .rev()
            .chain(layers)
            .cycle()
            .take(2 * SWEEPS * self.rows.len())
        {
            let wish = |&slot: &usize| {
                (
                    slot,
                    self.mean_x(
                        slot,
                        self.slots[slot].above.iter().chain(&self.slots[slot].below),
                    ),
                )
            };
            let wishes: Vec<_> = self.rows[layer].iter().map(wish).collect();
            self.settle(&wishes);
        }
        // A chain of lone ancestors hangs straight: the averaging above would leave it leaning.
        let lone = self.rows.iter().take_while(|row| row.len() == 1).count();
        for layer in (0..lone).rev() {
            let slot = self.rows[layer][0];
            self.slots[slot].x = self.mean_x(slot, self.slots[slot].below.iter());
        }
        let left = self
            .slots
            .iter()
            .map(|slot| slot.x - slot.width / 2.0)
            .fold(f32::INFINITY, f32::min);
        self.slots.iter_mut().for_each(|slot| slot.x -= left);
    }

    /// Puts a layer's slots as near to their wishes as they go without touching: slots that
    /// would touch move as one block, to the mean of their wishes.
    fn settle(&mut self, wishes: &[(usize, f32)]) {
        let mut offsets = Vec::with_capacity(wishes.len());
        let mut blocks: Vec<(f32, usize)> = Vec::new();
        let mut right = 0.0;
        for &(slot, wish) in wishes {
            let width = self.slots[slot].width;
            let room = width + if width == 0.0 { GAP / 2.0 } else { GAP };
            let offset = right + room / 2.0;
            right += room;
            offsets.push(offset);
            let (mut sum, mut count) = (wish - offset, 1);
            while let Some((before, many)) =
                blocks.pop_if(|(before, many)| *before / *many as f32 > sum / count as f32)
            {
                (sum, count) = (sum + before, count + many);
            }
            blocks.push((sum, count));
        }
        let shifts = blocks
            .iter()
            .flat_map(|&(sum, count)| std::iter::repeat_n(sum / count as f32, count));
        for ((&(slot, _), offset), shift) in wishes.iter().zip(offsets).zip(shifts) {
            self.slots[slot].x = offset + shift;
        }
    }

    /// A smooth curve through the chain's slots, which leaves and arrives upright.
    fn link(&self, chain: &[usize]) -> Link {
        const SEGMENTS: u8 = 16;
        /// Any steeper, and a link would cut the corners of the types that it passes between.
        const MOST_SLOPE: f32 = 0.8;
        let (parent, child) = (chain[0], chain[chain.len() - 1]);
        let mut knots: Vec<Point> = chain
            .iter()
            .map(|&slot| self.slots[slot].area().middle())
            .collect();
        knots[0][1] += NODE_HEIGHT / 2.0;
        knots[chain.len() - 1][1] -= NODE_HEIGHT / 2.0;
        let chord = |from: usize| {
            (knots[from + 1][0] - knots[from][0]) / (knots[from + 1][1] - knots[from][1])
        };
        let slope = |at: usize| match at > 0
            && at + 1 < knots.len()
            && chord(at - 1) * chord(at) > 0.0
        {
            true => (2.0 / (1.0 / chord(at - 1) + 1.0 / chord(at))).clamp(-MOST_SLOPE, MOST_SLOPE),
            false => 0.0,
        };
        let mut points = vec![knots[0]];
        for (at, ends) in knots.windows(2).enumerate() {
            let ([left, top], [right, bottom]) = (ends[0], ends[1]);
            let reach = (bottom - top) / 2.0;
            let controls = [
                ends[0],
                [left + slope(at) * reach, top + reach],
                [right - slope(at + 1) * reach, bottom - reach],
                ends[1],
            ];
            points.extend(
                (1..=SEGMENTS).map(|step| bezier(controls, f32::from(step) / f32::from(SEGMENTS))),
            );
        }
        Link {
            parent,
            child,
            bounds: Area::around(&points),
            points,
        }
    }
}

fn bezier(controls: [Point; 4], t: f32) -> Point {
    let u = 1.0 - t;
    let weights = [u * u * u, 3.0 * u * u * t, 3.0 * u * t * t, t * t * t];
    [0, 1].map(|axis| {
        controls
            .iter()
            .zip(weights)
            .map(|(point, weight)| point[axis] * weight)
            .sum()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::Estimate;

    fn boxes(parents: &[&[usize]]) -> Vec<Area> {
        let node = |parents: &&[usize]| LatticeNode {
            name: "type".to_owned(),
            is_glb: false,
            badge: None,
            parents: parents.to_vec(),
        };
        let nodes: Vec<_> = parents.iter().map(node).collect();
        LatticeFigure::new(&nodes, &Estimate)
            .boxes
            .iter()
            .map(|&(area, _)| area)
            .collect()
    }

    #[test]
    fn a_type_lies_under_all_its_parents() {
        let tops: Vec<_> = boxes(&[&[], &[0], &[1], &[0, 2]])
            .iter()
            .map(|area| area.top / LAYER_HEIGHT)
            .collect();
        assert_eq!(tops, [0.0, 1.0, 2.0, 3.0]);
    }

    #[test]
    fn a_chain_of_lone_ancestors_hangs_straight() {
        let areas = boxes(&[&[], &[0], &[1], &[2], &[2], &[2], &[3], &[3], &[3]]);
        assert_eq!([areas[0].left, areas[1].left], [areas[2].left; 2]);
    }

    #[test]
    fn sisters_do_not_touch_and_links_do_not_cross_for_nothing() {
        let areas = boxes(&[&[], &[0], &[0], &[2], &[1]]);
        assert!(areas[1].right() < areas[2].left);
        assert!(areas[4].right() < areas[3].left);
    }
}
