//! Placing labels so that none covers another.

use std::f32::consts::TAU;

use super::mark::At;

pub const HEIGHT: f32 = 9.0;
const GAP: f32 = 1.0;
/// Free spots are sought on rings this far apart, and as far apart on each ring.
const STEP: f32 = 6.0;
/// A dot, as a label that must stay visible.
const DOT: At = [3.0, 3.0];
/// Of the picture. With more labels than fill this, lines to displaced ones would hide everything.
const MOST_COVERED: f32 = 0.3;

/// A rectangle by its centre.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub centre: At,
    pub size: At,
}

impl Spot {
    pub fn corner(self) -> At {
        [0, 1].map(|axis| self.centre[axis] - self.size[axis] / 2.0)
    }

    fn touches(self, other: Self) -> bool {
        (0..2).all(|axis| self.offset_from(other, axis) < (self.size[axis] + other.size[axis]) / 2.0 + GAP)
    }

    fn lies_in(self, other: Self) -> bool {
        (0..2).all(|axis| self.offset_from(other, axis) <= (other.size[axis] - self.size[axis]) / 2.0)
    }

    fn offset_from(self, other: Self, axis: usize) -> f32 {
        (self.centre[axis] - other.centre[axis]).abs()
    }
}

/// Where each label goes: on its own place if it hides no other there, and else on the nearest free spot. In a picture
/// that is too full for that, a label that would cover an earlier one is left out.
pub fn place(wanted: &[Spot], picture: Spot) -> Vec<Option<Spot>> {
    let area = |spot: &Spot| spot.size[0] * spot.size[1];
    let is_too_full = wanted.iter().map(area).sum::<f32>() > MOST_COVERED * area(&picture);
    let dots = || wanted.iter().map(|spot| Spot { size: DOT, ..*spot });
    let is_free = |spot: Spot, placed: &[Option<Spot>]| !placed.iter().flatten().any(|&other| spot.touches(other));
    let mut placed = vec![None; wanted.len()];
    for (nth, &spot) in wanted.iter().enumerate() {
        let hides_a_place = || dots().enumerate().any(|(other, dot)| other != nth && spot.touches(dot));
        placed[nth] = Some(spot).filter(|&spot| is_free(spot, &placed) && (is_too_full || !hides_a_place()));
    }
    for nth in (0..wanted.len()).filter(|_| !is_too_full) {
        let suits =
            |&spot: &Spot| spot.lies_in(picture) && is_free(spot, &placed) && !dots().any(|dot| spot.touches(dot));
        placed[nth] = placed[nth].or_else(|| around(wanted[nth], picture.size[0].max(picture.size[1])).find(suits));
    }
    placed
}

/// The nearest first.
fn around(spot: Spot, reach: f32) -> impl Iterator<Item = Spot> {
    (2..=(reach / STEP) as usize).flat_map(move |ring| {
        let (radius, count) = (STEP * ring as f32, 6 * ring);
        (0..count).map(move |nth| {
            let (down, right) = (TAU * nth as f32 / count as f32).sin_cos();
            Spot { centre: [spot.centre[0] + radius * right, spot.centre[1] + radius * down], ..spot }
        })
    })
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn labels_of_one_corner_all_show_within_the_picture_and_a_lone_one_stays_put() {
        let picture = Spot { centre: [110.0, 60.0], size: [220.0, 120.0] };
        let at = |x, y| Spot { centre: [x, y], size: [12.0, HEIGHT] };
        let wanted = (0..40).map(|nth| at(10.0 + (nth % 3) as f32, 10.0)).chain([at(200.0, 100.0)]).collect_vec();
        let placed = place(&wanted, picture).into_iter().map(Option::unwrap).collect_vec();
        let are_apart = |a: At, b: At| (a[0] - b[0]).abs() >= 12.0 || (a[1] - b[1]).abs() >= HEIGHT;
        assert!(placed.iter().array_combinations().all(|[a, b]| are_apart(a.centre, b.centre)));
        assert!(placed.iter().all(|spot| spot.corner()[0] >= 0.0 && spot.corner()[1] >= 0.0));
        assert_eq!(placed[40].centre, [200.0, 100.0]);
    }
}
