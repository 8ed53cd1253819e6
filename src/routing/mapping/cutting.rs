//! Cutting an order into parts. A part weighs what its own product lines weigh, and whole units stay whole.

use itertools::Itertools;

use crate::model::{Grams, Load, Order, Part, ProductLine, Quantity, Share};

/// The least that a quantity can differ by.
const THOUSANDTH: Quantity = Quantity(1);

/// What a trip can still deliver, and still collect.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    pub deliver: Load,
    pub collect: Load,
}

impl Room {
    pub fn of_empty(capacity: Load) -> Self {
        Self { deliver: capacity, collect: capacity }
    }

    pub fn less(self, deliver: Load, collect: Load) -> Self {
        Self { deliver: self.deliver.beyond(deliver), collect: self.collect.beyond(collect) }
    }

    pub fn holds(self, parts: &[Part]) -> bool {
        let total = |load: fn(&Part) -> Load| parts.iter().map(load).sum::<Load>();
        total(|part| part.deliver).fits(self.deliver) && total(|part| part.collect).fits(self.collect)
    }
}

/// Which product lines go first, where weight limits a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// As many units as can be, and of those the heaviest.
    MostUnits,
    /// The heaviest units, and lighter ones in the room that they leave.
    HeaviestFirst,
}

/// One order, with its position in the day.
#[derive(Clone, Copy)]
pub struct Cutter<'a> {
    pub position: usize,
    pub order: &'a Order,
}

impl Cutter<'_> {
    /// `share` of `whole`, or as much as is there. It is as heavy as `weight` allows, so that the rest is light.
    pub fn take(self, whole: &Part, share: Share, weight: Grams) -> Option<Part> {
        let within = |weight| {
            let room =
                Room { deliver: Load::new(share.deliver, weight), collect: Load::new(share.collect, Grams::UNLIMITED) };
            self.largest_share(whole, room, Packing::MostUnits, |_| true)
        };
        let any = within(Grams::UNLIMITED)?;
        Some(within(weight).filter(|light| light.units_handled() == any.units_handled()).unwrap_or(any))
    }

    /// Whether the order has more than one piece, and lists all its goods by product.
    pub fn is_divisible(self) -> bool {
        let Order { deliver, collect, lines, .. } = self.order;
        let pieces = [deliver, collect].map(|load| load.units().0 / grain(load.units()).0);
        pieces[0] + pieces[1] > 1 && lines.iter().map(|line| line.quantity).sum::<Quantity>() == deliver.units()
    }

    /// Several parts of the order as one.
    pub fn join(self, parts: &[&Part]) -> Part {
        let by_line =
            parts.iter().map(|part| self.by_line(part)).reduce(|sum, more| zip_with(&sum, &more, |a, b| a + b));
        self.part(&by_line.unwrap_or_default(), parts.iter().map(|part| part.collect.units()).sum())
    }

    /// What `share` leaves of `whole`.
    pub fn rest(self, whole: &Part, share: &Part) -> Part {
        let by_line = zip_with(&self.by_line(whole), &self.by_line(share), |whole, share| whole - share);
        self.part(&by_line, whole.collect.units() - share.collect.units())
    }

    /// Two parts after one has given the other some of a product line, for as much of another: the most first, and
    /// then ever less.
    pub fn trades(self, a: &Part, b: &Part) -> impl Iterator<Item = [Part; 2]> {
        let (lines, empties) = ([a, b].map(|part| self.by_line(part)), [a, b].map(|part| part.collect.units()));
        let pairs = (0..lines[0].len()).cartesian_product(0..lines[0].len()).filter(|(given, taken)| given != taken);
        pairs.flat_map(move |(given, taken)| {
            let (lines, grain) = (lines.clone(), self.line_grain().0);
            let most = lines[0][given].min(lines[1][taken]).0 / grain;
            std::iter::successors(Some(most), |grains| Some(grains / 2)).take_while(|&grains| grains > 0).map(
                move |grains| {
                    let ([mut a, mut b], traded) = (lines.clone(), Quantity(grains * grain));
                    (a[given], a[taken]) = (a[given] - traded, a[taken] + traded);
                    (b[given], b[taken]) = (b[given] + traded, b[taken] - traded);
                    [self.part(&a, empties[0]), self.part(&b, empties[1])]
                },
            )
        })
    }

    /// The smallest piece of each product line of `whole`, and of its empties.
    pub fn single_pieces(self, whole: &Part) -> Vec<Part> {
        let available = self.by_line(whole);
        let of_line = |line: usize| {
            let piece = |other| if other == line { self.line_grain().min(available[line]) } else { Quantity::ZERO };
            self.part(&(0..available.len()).map(piece).collect_vec(), Quantity::ZERO)
        };
        let empties = self.part(&[], grain(self.order.collect.units()).min(whole.collect.units()));
        (0..available.len()).map(of_line).chain([empties]).filter(|piece| !piece.is_empty()).collect()
    }

    /// The most of `whole` that `room` holds and that `fits`: first the most fulls, then the most empties.
    pub fn largest_share(
        self,
        whole: &Part,
        room: Room,
        packing: Packing,
        mut fits: impl FnMut(&Part) -> bool,
    ) -> Option<Part> {
        let Order { deliver, collect, .. } = self.order;
        let available = self.by_line(whole);
        let share = |fulls, empties| self.part(&self.pick(&available, fulls, room.deliver.weight(), packing), empties);
        let mut is_possible = |share: Part| share.is_empty() || fits(&share);

        let most_fulls = whole.deliver.units().min(room.deliver.units());
        let fulls = greatest(most_fulls, grain(deliver.units()), |fulls| is_possible(share(fulls, Quantity::ZERO)));
        let by_weight =
            within(room.collect.weight().0 as f64, unit_weight(collect.weight(), collect.units()), THOUSANDTH);
        let most_empties = whole.collect.units().min(room.collect.units()).min(by_weight);
        let empties = greatest(most_empties, grain(collect.units()), |empties| is_possible(share(fulls, empties)));
        Some(share(fulls, empties)).filter(|share| !share.is_empty())
    }

    /// By line, how much of what is `available` goes into room for `units` and `weight`.
    fn pick(self, available: &[Quantity], mut units: Quantity, weight: Grams, packing: Packing) -> Vec<Quantity> {
        let lines = self.order.lines.iter().zip(&self.order.line_weights);
        let each = lines.map(|(line, &weight)| unit_weight(weight, line.quantity)).collect_vec();
        let mut sequence = (0..available.len()).sorted_by(|&a, &b| each[a].total_cmp(&each[b])).collect_vec();
        if packing == Packing::HeaviestFirst {
            sequence.reverse();
        }
        let (mut taken, mut weight_left) = (vec![Quantity::ZERO; available.len()], weight.0 as f64);
        for &line in &sequence {
            taken[line] = available[line].min(units).min(within(weight_left, each[line], self.line_grain()));
            units -= taken[line];
            weight_left -= each[line] * taken[line].0 as f64;
        }
        // Light units are traded for heavy ones while the weight allows, so that the rest is easy to carry.
        let mut to_trade = &sequence[..];
        while let &[light, .., heavy] = to_trade
            && each[heavy] > each[light]
        {
            let gain = each[heavy] - each[light];
            let count =
                taken[light].min(available[heavy] - taken[heavy]).min(within(weight_left, gain, self.line_grain()));
            taken[light] -= count;
            taken[heavy] += count;
            weight_left -= gain * count.0 as f64;
            to_trade = if taken[light] == Quantity::ZERO { &to_trade[1..] } else { &to_trade[..to_trade.len() - 1] };
        }
        taken
    }

    /// The part that has so much of each line, and so many empties.
    fn part(self, by_line: &[Quantity], empties: Quantity) -> Part {
        let Order { deliver, collect, lines, line_weights, .. } = self.order;
        let fulls: Quantity = by_line.iter().copied().sum();
        let weights = lines.iter().zip(line_weights).zip(by_line);
        let mut out = weights.map(|((line, &weight), &taken)| weight.pro_rata(taken, line.quantity)).sum();
        let mut back = collect.weight().pro_rata(empties, collect.units());
        // A weight that comes with no units is shared out by those that go the other way.
        if deliver.units() == Quantity::ZERO {
            out = deliver.weight().pro_rata(empties, collect.units());
        } else if collect.units() == Quantity::ZERO {
            back = collect.weight().pro_rata(fulls, deliver.units());
        }
        let taken = lines.iter().zip(by_line).filter(|&(_, &quantity)| quantity > Quantity::ZERO);
        Part {
            order: self.position,
            deliver: Load::new(fulls, out),
            collect: Load::new(empties, back),
            lines: taken.map(|(line, &quantity)| ProductLine { product: line.product.clone(), quantity }).collect(),
        }
    }

    /// How much `part` has of each of the order's lines.
    fn by_line(self, part: &Part) -> Vec<Quantity> {
        let of_product = |line: &ProductLine| part.lines.iter().find(|own| own.product == line.product);
        self.order.lines.iter().map(|line| of_product(line).map_or(Quantity::ZERO, |own| own.quantity)).collect()
    }

    fn line_grain(self) -> Quantity {
        self.order.lines.iter().map(|line| grain(line.quantity)).min().unwrap_or(Quantity::ONE)
    }
}

/// What the parts of `quantity` are multiples of.
fn grain(quantity: Quantity) -> Quantity {
    if quantity.is_whole() { Quantity::ONE } else { THOUSANDTH }
}

/// In grams for a thousandth of a unit.
fn unit_weight(weight: Grams, quantity: Quantity) -> f64 {
    weight.0 as f64 / quantity.0.max(1) as f64
}

/// The greatest multiple of `grain` that weighs at most `grams`.
fn within(grams: f64, unit_weight: f64, grain: Quantity) -> Quantity {
    if unit_weight == 0.0 {
        return Quantity::UNLIMITED;
    }
    // The microgram keeps rounding from losing an exact fit.
    let most = (((grams + 1e-6) / unit_weight) as i64).clamp(0, Quantity::UNLIMITED.0);
    Quantity(most - most % grain.0)
}

/// The greatest multiple of `grain` up to `most` that `is_possible`, if any less is possible too.
fn greatest(most: Quantity, grain: Quantity, mut is_possible: impl FnMut(Quantity) -> bool) -> Quantity {
    let grains = |count: i64| Quantity(count * grain.0);
    let (mut possible, mut impossible) = (1_i64, most.0 / grain.0);
    if impossible == 0 || is_possible(grains(impossible)) {
        return grains(impossible);
    }
    if impossible == 1 || !is_possible(grain) {
        return Quantity::ZERO;
    }
    while impossible - possible > 1 {
        let middle = possible.midpoint(impossible);
        *(if is_possible(grains(middle)) { &mut possible } else { &mut impossible }) = middle;
    }
    grains(possible)
}

fn zip_with(a: &[Quantity], b: &[Quantity], combine: impl Fn(Quantity, Quantity) -> Quantity) -> Vec<Quantity> {
    a.iter().zip(b).map(|(&a, &b)| combine(a, b)).collect()
}
