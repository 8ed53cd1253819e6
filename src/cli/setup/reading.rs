//! A depot's files as some settings read them, and the settings that read them best.

use anyhow::Result;
use itertools::Itertools;

use super::dialogue::Dialogue;
use super::roles::Roles;
use super::settings::Settings;
use crate::config::Config;
use crate::intake::{self, Content, CustomerFile, Customers, Layout, OrderFile, Table};
use crate::model::{Order, Seconds};

/// A key of `[input]`, its question, and its values with their words.
type Habit = (&'static str, &'static str, &'static [(&'static str, &'static str)]);

const HABITS: [Habit; 3] = [
    (
        "times",
        "What are the bare numbers among the times?",
        &[("minutes", "minutes after midnight"), ("seconds", "seconds after midnight"), ("hours", "decimal hours")],
    ),
    ("date_order", "How are dates such as 03/04/2027 written?", &[("dmy", "day first"), ("mdy", "month first")]),
    ("decimal", "What is the decimal mark?", &[(",", "a comma, so 1.250 is 1250"), (".", "a point, so 1,250 is 1250")]),
];
/// A window that closes before this was more likely misread.
const DAWN: Seconds = Seconds(4 * 3600);

pub struct Reading {
    pub config: Config,
    pub files: Vec<(Table, OrderFile)>,
}

impl Reading {
    pub fn of(roles: &Roles, settings: &Settings) -> Result<Self> {
        let config = settings.config()?;
        let customers = roles.customers.map(|file| file.table(Layout::Customers, &config)).transpose()?;
        let (mut customers, mut files) = (Customers::new(customers.map(CustomerFile::new)), Vec::new());
        customers.locator = settings.locator.clone();
        for file in &roles.orders {
            let table = file.table(Layout::Orders, &config)?;
            let orders = intake::read_orders(&table, &customers, &config)?;
            files.push((table, orders));
        }
        Ok(Self { config, files })
    }

    pub fn orders(&self) -> impl Iterator<Item = &Order> {
        self.contents().filter_map(|content| if let Content::Order(order) = content { Some(&**order) } else { None })
    }

    pub fn refusals(&self) -> usize {
        self.contents().filter(|content| matches!(content, Content::Refused(_))).count()
    }

    fn contents(&self) -> impl Iterator<Item = &Content> {
        self.files.iter().flat_map(|(_, file)| &file.entries).map(|entry| &entry.content)
    }

    fn faults(&self) -> usize {
        self.refusals()
            + self.orders().filter(|order| order.terms.windows.iter().any(|window| window.closes < DAWN)).count()
    }
}

/// Tries each value of each habit. One that alone reads the most rows is proposed; between equals, nothing is assumed.
pub fn settle_habits(roles: &Roles, settings: &mut Settings, dialogue: &mut Dialogue) -> Result<()> {
    for (key, question, values) in HABITS {
        let faults = Reading::of(roles, settings)?.faults();
        let faults_with = |value: &str| {
            let mut trial = settings.clone();
            trial.set("input", key, value);
            Reading::of(roles, &trial).map_or(usize::MAX, |reading| reading.faults())
        };
        let tried = values.iter().take_while(|_| faults > 0).map(|&(value, words)| (faults_with(value), value, words));
        let best = tried.filter(|trial| trial.0 < faults).min_set_by_key(|trial| trial.0);
        if !best.is_empty() {
            let options = best.iter().map(|trial| trial.2.to_owned()).collect_vec();
            let question = format!("{question} ({key} under [input])");
            let chosen = dialogue.choose(&question, &options, if best.len() == 1 { &[0] } else { &[] });
            chosen.first().into_iter().for_each(|&at| settings.set("input", key, best[at].1));
        }
    }
    Ok(())
}
