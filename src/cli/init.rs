//! `drayman init`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::outcome::{Outcome, say};
use super::setup::{self, Dialogue, Setup};
use crate::config::Config;
use crate::daemon::Spool;
use crate::intake::short_name;
use crate::model::Place;

const CONFIG: &str = "config/depot.toml";
const SAMPLE: &str = "samples/orders.csv";
const FILES: [(&str, &[u8]); 8] = [
    ("samples/linehaul.csv", include_bytes!("../../samples/linehaul.csv")),
    ("samples/shuttle.csv", include_bytes!("../../samples/shuttle.csv")),
    (CONFIG, include_bytes!("../../config/depot.toml")),
    ("config/fleet.csv", include_bytes!("../../config/fleet.csv")),
    (SAMPLE, include_bytes!("../../samples/orders.csv")),
    ("samples/templates/orders.csv", include_bytes!("../../samples/templates/orders.csv")),
    ("samples/templates/customers.csv", include_bytes!("../../samples/templates/customers.csv")),
    ("samples/templates/fleet.csv", include_bytes!("../../samples/templates/fleet.csv")),
];

#[derive(clap::Args)]
pub struct Init {
    /// The folder to make the depot in. Files that are there already are kept
    dir: PathBuf,
    /// Drop the orders into the inbox and start the daemon
    #[arg(long)]
    run: bool,
    /// Set it up from your own orders, fleet, customers or matrices, in place of the sample
    #[arg(long, value_name = "FILE", num_args = 1..)]
    from: Vec<PathBuf>,
    /// Where the depot is, for --from
    #[arg(long, value_name = "LAT,LON", requires = "from", allow_hyphen_values = true, value_parser = setup::place_in)]
    depot: Option<Place>,
    /// An OpenStreetMap file of your region, for roads and addresses
    #[arg(long, value_name = "FILE.osm.pbf", requires = "depot")]
    map: Option<PathBuf>,
}

impl Init {
    pub fn run(self) -> Result<Outcome> {
        let config_path = self.dir.join(CONFIG);
        let is_new = !config_path.exists();
        let orders = if self.from.is_empty() { self.write_sample()? } else { self.set_up()? };
        let config = Config::load(Some(&config_path))?;
        let spool = Spool::at(&config.spool.dir);
        spool.make_folders()?;
        say(&format!("{} {}.", if is_new { "Made a depot in" } else { "Kept the depot in" }, self.dir.display()));
        let (inbox, outbox) = (spool.inbox(), spool.root.join("outbox"));
        if !self.run {
            say(&format!("Start it with: drayman run --config {}", config_path.display()));
            let orders = orders.first().map_or("an order file".to_owned(), |path| path.display().to_string());
            say(&format!("Then copy {orders} into {}; plans appear in {}.", inbox.display(), outbox.display()));
            return Ok(Outcome::Done);
        }
        // Sample orders must never mix with real ones.
        if spool.dates_in("accepted")?.is_empty() {
            orders
                .iter()
                .try_for_each(|path| write_unless_there(&inbox.join(short_name(path)), &std::fs::read(path)?))?;
        }
        config.desk.url().iter().for_each(|url| say(&format!("The dispatcher's desk is at {url}")));
        say(&format!("Plans appear in {}. Ctrl-C stops.", outbox.display()));
        super::run::serve(config)
    }

    /// Returns the order files.
    fn write_sample(&self) -> Result<Vec<PathBuf>> {
        FILES.iter().try_for_each(|(name, bytes)| write_unless_there(&self.dir.join(name), bytes))?;
        Ok(vec![self.dir.join(SAMPLE)])
    }

    /// The same.
    fn set_up(&self) -> Result<Vec<PathBuf>> {
        let (config, mut dialogue) = (self.dir.join(CONFIG), Dialogue::on_the_terminal());
        ensure!(!config.exists(), "{} is there already; choose a new folder, or delete that file", config.display());
        let Setup { files, order_files, report } =
            setup::work_out(&short_name(&self.dir), &self.from, self.depot, self.map.as_deref(), &mut dialogue)?;
        let paths = files.iter().map(|(name, bytes)| (config.with_file_name(name), bytes)).collect::<Vec<_>>();
        for (path, bytes) in &paths {
            let is_another = std::fs::read(path).is_ok_and(|there| there != **bytes);
            ensure!(!is_another, "{} is there already; choose a new folder, or delete that file", path.display());
        }
        paths.iter().try_for_each(|(path, bytes)| write_unless_there(path, bytes))?;
        say(&format!("\n{}", report.join("\n")));
        dialogue
            .to_check
            .push("Loading and stop times, speed, the schedule and the holidays are the usual ones.".to_owned());
        say(&format!(
            "Check these in {}:\n- {}\n",
            config.with_file_name("").display(),
            dialogue.to_check.join("\n- ")
        ));
        Ok(order_files)
    }
}

fn write_unless_there(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || path.parent().map_or(Ok(()), std::fs::create_dir_all).and_then(|()| std::fs::write(path, bytes));
    if path.exists() { Ok(()) } else { write().with_context(|| format!("cannot write {}", path.display())) }
}
