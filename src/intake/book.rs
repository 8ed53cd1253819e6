//! One day's order files, added up in order of arrival.

use std::collections::{BTreeMap, HashMap, HashSet};

use itertools::Itertools;

use super::orders::{Content, Entry, OrderFile};
use crate::model::{Order, Unplanned};

#[derive(Clone, Debug)]
pub(super) struct Booked {
    pub file: String,
    pub line: usize,
    /// The name that its number was made from, if its rows had none.
    unnumbered: Option<String>,
    pub order: Result<Order, Unplanned>,
}

#[derive(Clone, Debug, Default)]
pub struct OrderBook {
    pub(super) orders: BTreeMap<String, Booked>,
    pub warnings: Vec<String>,
}

impl OrderBook {
    /// Orders that `other` has too. A customer who orders on both days without a number counts only if the orders are equal.
    pub fn also_in<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a String> {
        let is_same = |own: &Booked, twin: &Booked| own.unnumbered.is_none() || own.order == twin.order;
        self.orders
            .iter()
            .filter(move |&(number, own)| other.orders.get(number).is_some_and(|twin| is_same(own, twin)))
            .map(|(number, _)| number)
    }

    /// Adds a file, whose entries are all for this day.
    pub fn add(&mut self, OrderFile { name, entries, warnings }: OrderFile) {
        let file = name.as_str();
        self.warnings.extend(warnings);
        let from_this_file = self.orders.iter().filter(|(_, booked)| booked.file == file);
        let given: HashMap<String, String> =
            from_this_file.filter_map(|(number, booked)| Some((booked.unnumbered.clone()?, number.clone()))).collect();
        let mut named: HashSet<String> = entries.iter().filter_map(|entry| entry.number.clone()).collect();
        for Entry { number, customer, lines, content, .. } in entries {
            let line = lines[0];
            let name = if customer.is_empty() { format!("line {line}") } else { customer };
            let unnumbered = number.is_none().then(|| name.clone());
            let earlier = given.get(&name).filter(|&number| !named.contains(number)).cloned();
            let number = number.or(earlier).unwrap_or_else(|| match content {
                Content::Cancellation => name,
                _ => self.free_number(&name, &named),
            });
            named.insert(number.clone());
            let order = match content {
                Content::Order(order) => Ok(Order { id: number.clone(), ..*order }),
                Content::Refused(refused) => Err(Unplanned { order: number.clone(), ..refused }),
                Content::Cancellation => {
                    if self.orders.remove(&number).is_none() {
                        self.warnings.push(format!("{file}, line {line}: there is no order {number} to cancel"));
                    }
                    continue;
                }
            };
            if let Some(old) =
                self.orders.insert(number.clone(), Booked { file: file.to_owned(), line, unnumbered, order })
            {
                let same = if old.order == self.orders[&number].order { ", unchanged" } else { "" };
                self.warnings.push(format!("{file}, line {line}: replaces order {number} from {}{same}", old.file));
            }
        }
        let missing = self.orders.iter().filter(|&(number, booked)| booked.file == file && !named.contains(number));
        let warn = |(number, _)| {
            format!("{file}: order {number} is missing from this new copy and still stands; cancel it to withdraw it")
        };
        self.warnings.extend(missing.map(warn).collect_vec());
    }

    /// `name`, with a suffix if that is taken.
    fn free_number(&self, name: &str, named: &HashSet<String>) -> String {
        let mut numbers = [name.to_owned()].into_iter().chain((2..).map(|suffix| format!("{name}-{suffix}")));
        numbers.find(|number| !self.orders.contains_key(number) && !named.contains(number)).unwrap_or_default()
    }
}
