//! The double description of a polyhedral cone, by Chernikova's algorithm.

use std::cmp::Ordering;

use whilec_ir::Int;

use crate::checker::facts::{floor_div, gcd};

/// The most rays, and the most inequalities that are not redundant.
const MAX_SIZE: usize = u128::BITS as usize;
const MAX_BITS: usize = 192;

pub(super) type Vector = Vec<Int>;

/// All sums of any multiples of the lines, and of multiples of the rays that are not negative. Read
/// as constraints, the lines are equations and the rays inequalities.
#[derive(Clone, Default)]
pub(super) struct Cone {
    pub(super) lines: Vec<Vector>,
    pub(super) rays: Vec<Vector>,
}

impl Cone {
    /// The generators of these constraints, or the constraints of these generators, without any
    /// that is redundant. There is none if it gets too large. Adds the work done to `steps`.
    pub(super) fn dual(&self, dimension: usize, steps: &mut usize) -> Option<Cone> {
        let lines = (0..dimension).map(|it| unit(it, dimension)).collect();
        let mut dual = Dual { lines, rays: Vec::new(), count: 0 };
        let equations = self.lines.iter().map(|it| (it, true));
        for (constraint, is_equation) in equations.chain(self.rays.iter().map(|it| (it, false))) {
            *steps += 1 + (dual.lines.len() + dual.rays.len()) * dimension / 16;
            dual.constrain(constraint, is_equation, steps)?;
        }
        Some(Cone { lines: dual.lines, rays: dual.rays.into_iter().map(|it| it.vector).collect() })
    }

    /// Whether all of it satisfies the inequality `constraint`.
    pub(super) fn satisfies(&self, constraint: &[Int]) -> bool {
        self.lines.iter().all(|it| dot(it, constraint).is_zero())
            && self.rays.iter().all(|it| !dot(it, constraint).is_negative())
    }
}

struct Dual {
    lines: Vec<Vector>,
    rays: Vec<Ray>,
    /// How many inequalities have a bit.
    count: usize,
}

struct Ray {
    vector: Vector,
    /// A bit for each inequality that it satisfies with equality.
    saturated: u128,
}

impl Dual {
    fn constrain(
        &mut self,
        constraint: &[Int],
        is_equation: bool,
        steps: &mut usize,
    ) -> Option<()> {
        let bit = if is_equation { 0 } else { 1u128.checked_shl(self.count as u32)? };
        if let Some(index) = self.lines.iter().position(|it| !dot(it, constraint).is_zero()) {
            self.cut_line(index, constraint, bit);
        } else if self
            .rays
            .iter()
            .map(|it| dot(&it.vector, constraint))
            .any(|it| it.is_negative() || is_equation && !it.is_zero())
        {
            self.cut_rays(constraint, bit, steps);
        } else {
            return Some(());
        }
        self.count += usize::from(!is_equation);
        let is_small = |ray: &Ray| ray.vector.iter().all(|it| it.bits() <= MAX_BITS);
        (self.rays.len() <= MAX_SIZE && self.rays.iter().all(is_small)).then_some(())
    }

    /// A line that crosses the constraint slides all else onto it, and leaves half of itself.
    fn cut_line(&mut self, index: usize, constraint: &[Int], bit: u128) {
        let mut line = self.lines.remove(index);
        if dot(&line, constraint).is_negative() {
            line = negated(&line);
        }
        self.lines.iter_mut().for_each(|it| *it = crossing(&line, it, constraint));
        for ray in &mut self.rays {
            *ray = Ray {
                vector: crossing(&line, &ray.vector, constraint),
                saturated: ray.saturated | bit,
            };
        }
        if bit != 0 {
            self.rays.push(Ray { vector: line, saturated: bit - 1 });
        }
    }

    /// Each edge between a ray that satisfies the constraint and one that does not gives a new ray.
    fn cut_rays(&mut self, constraint: &[Int], bit: u128, steps: &mut usize) {
        let signs: Vec<_> =
            self.rays.iter().map(|it| dot(&it.vector, constraint).cmp(&Int::ZERO)).collect();
        let with_sign =
            |sign| self.rays.iter().zip(&signs).filter(move |it| *it.1 == sign).map(|it| it.0);
        let mut rays = Vec::new();
        for inside in with_sign(Ordering::Greater) {
            for outside in with_sign(Ordering::Less) {
                *steps += 1;
                let common = inside.saturated & outside.saturated;
                if self.rays.iter().filter(|it| it.saturated & common == common).nth(2).is_none() {
                    *steps += constraint.len() / 2;
                    rays.push(Ray {
                        vector: crossing(&inside.vector, &outside.vector, constraint),
                        saturated: common | bit,
                    });
                }
            }
        }
        for (ray, sign) in std::mem::take(&mut self.rays).into_iter().zip(signs) {
            match sign {
                Ordering::Equal => rays.push(Ray { saturated: ray.saturated | bit, ..ray }),
                Ordering::Greater if bit != 0 => rays.push(ray),
                _ => {}
            }
        }
        self.rays = rays;
    }
}

/// The combination of `inside`, which satisfies `constraint` strictly, and `other` that lies on it.
fn crossing(inside: &[Int], other: &[Int], constraint: &[Int]) -> Vector {
    let (a, b) = (dot(inside, constraint), dot(other, constraint));
    if b.is_zero() {
        return other.to_vec();
    }
    primitive(inside.iter().zip(other).map(|(x, y)| &(&a * y) - &(&b * x)).collect())
}

/// `vector` without any common factor.
pub(super) fn primitive(vector: Vector) -> Vector {
    let factor = vector.iter().fold(Int::ZERO, |factor, it| gcd(&factor, it));
    if factor <= Int::ONE {
        vector
    } else {
        vector.iter().map(|it| floor_div(it, &factor)).collect()
    }
}

pub(super) fn dot(a: &[Int], b: &[Int]) -> Int {
    a.iter().zip(b).filter(|it| !it.1.is_zero()).fold(Int::ZERO, |sum, (a, b)| &sum + &(a * b))
}

pub(super) fn negated(vector: &[Int]) -> Vector {
    vector.iter().map(|it| -it).collect()
}

pub(super) fn unit(index: usize, dimension: usize) -> Vector {
    (0..dimension).map(|it| Int::from(i64::from(it == index))).collect()
}
