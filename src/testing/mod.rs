//! What the tests of several rooms share: days written as a depot writes them, and a checker of plans.

mod facts;
mod grid_day;
mod more_rules;
pub mod oracle;
mod random_day;
mod replay;

use std::path::Path;
use std::sync::Arc;

use rand::RngExt;

use crate::config::Config;
use crate::intake::{
    AsSaved, DayBook, Layout, MasterData, RoutesFile, Table, add_edits, read_fleet, read_orders, read_routes,
    rows_for_check,
};
use crate::metaheuristic::{Budget, Limit, Random};
use crate::model::{Day, Metres, Place, Plan, PlanSnapshot, Seconds, Strategy};
use crate::planner::{Basis, Job, Situation};
use crate::publish::{PlanDocument, PlanVersion, Status};
use crate::routing::{ClassId, DEPOT, Node, ProblemMapping, Route};
use crate::search::Settings;
use crate::travel::{Distances, Estimate, Leg, Matrix, Roads, Travel};

/// A plane on which a kilometre takes a minute. More keys of `[depot]` may follow.
pub const PLANE: &str =
    "[travel]\nspeed_kmh = 60\ndetour = 1\n[depot]\nx = 0\ny = 0\nopen = \"06:00\"\nclose = \"18:00\"\n";

pub fn steps(steps: u64) -> Budget {
    Budget::new(Limit::Steps(steps), 1, 1, Arc::default())
}

/// On a day with one base, which is node 0.
pub fn route_of(class: usize, nodes: &[usize]) -> Route {
    let node = |&index: &usize| if index == 0 { DEPOT } else { Node::stop(index) };
    Route { class: ClassId(class), nodes: nodes.iter().map(node).collect() }
}

/// A day, and how to plan it.
pub struct Scene {
    pub config: Config,
    pub day: Day,
    pub roads: Arc<Roads>,
    pub version: PlanVersion,
    pub strategy: Strategy,
    pub settings: Settings,
    pub budget: Budget,
}

impl Scene {
    /// `config` follows [`PLANE`]; the others are CSV.
    pub fn new(config: &str, fleet: &str, orders: &str) -> Self {
        Self::with_config(&format!("{PLANE}{config}"), fleet, orders)
    }

    pub fn with_config(config: &str, fleet: &str, orders: &str) -> Self {
        let config = Config::parse(config, Path::new("depot.toml")).unwrap();
        let table = |name, text: &str| Table::read(name, text.as_bytes(), &Layout::DROPPED, &config).unwrap();
        let master_data = MasterData::read(&config, &mut AsSaved).unwrap();
        let book = DayBook::of([read_orders(&table("orders.csv", orders), &master_data.customers, &config).unwrap()]);
        Self {
            day: master_data.day(&config, Default::default(), &book, read_fleet(&table("fleet.csv", fleet)).unwrap()),
            roads: master_data.roads,
            config,
            version: PlanVersion { date: "2027-01-12".parse().unwrap(), status: Status::Final, revision: 1 },
            strategy: Strategy::Tabu,
            settings: Settings::default(),
            budget: steps(2000),
        }
    }

    pub fn mapping(&self) -> ProblemMapping<'_> {
        ProblemMapping::new(&self.day, Travel::new(&self.day, &self.roads, &|| true))
    }

    /// Every plan made here is replayed against the rules.
    pub fn document<'a>(&'a self, basis: Basis<'a>) -> (PlanDocument<'a>, PlanSnapshot) {
        let (document, snapshot) = self.job(basis).run(&|_| {}).unwrap();
        self.replay(&document.plan);
        let lacks_docks =
            document.plan.refusals.iter().any(|notice| notice.key.starts_with("docks")) && !self.day.edits.is_empty();
        assert!(document.plan.breach_count() == 0 || lacks_docks || self.day.edits.iter().any(|edit| edit.is_forced));
        (document, snapshot)
    }

    /// For a day on a map, whose legs the replay cannot work out. With `routes`, those are priced as they stand.
    pub fn unreplayed(&self, routes: Option<&str>) -> PlanDocument<'_> {
        let Some(routes) = routes else { return self.job(Basis::Afresh).run(&|_| {}).unwrap().0 };
        let (rows, stray_rows) = rows_for_check(&self.routes(routes, None), &self.day);
        self.job(Basis::Afresh).check(&rows, stray_rows).unwrap()
    }

    /// `routes` is CSV, and is priced as it stands.
    pub fn check(&self, routes: &str) -> PlanDocument<'_> {
        let document = self.unreplayed(Some(routes));
        self.replay(&document.plan);
        document
    }

    /// With the edits of these routes files, of which each copy is held against `plan`.
    pub fn edited(mut self, files: &[&str], plan: Option<&PlanSnapshot>) -> Self {
        let files: Vec<_> = files.iter().map(|text| Arc::new(self.routes(text, plan))).collect();
        add_edits(&mut self.day, &files);
        self
    }

    fn routes(&self, text: &str, plan: Option<&PlanSnapshot>) -> RoutesFile {
        let table = Table::read("edits.csv", text.as_bytes(), &Layout::DROPPED, &self.config).unwrap();
        assert_eq!(table.layout(), Layout::Routes);
        read_routes(&table, &self.config).unwrap().against(&self.day, plan)
    }

    fn job<'a>(&'a self, basis: Basis<'a>) -> Job<'a> {
        Job {
            day: &self.day,
            roads: &self.roads,
            version: self.version,
            output: &self.config.output,
            previous: basis.plan(),
            basis,
            situation: match basis {
                Basis::Final(issued) => Situation { issued: Some(issued), is_binding: true, ..Situation::default() },
                _ => Situation::default(),
            },
            earlier_stages: &[],
            strategy: self.strategy,
            history: Path::new(""),
            settings: &self.settings,
            budget: &self.budget,
        }
    }

    /// Each leg is `from`, `to`, and both its kilometres and its minutes.
    pub fn with_matrix<'a>(mut self, legs: impl IntoIterator<Item = (&'a str, &'a str, f64)>) -> Self {
        let mut matrix = Matrix::default();
        for (from, to, length) in legs {
            matrix.insert(from, to, Leg { distance: Metres::from_km(length), time: Seconds::from_minutes(length) });
        }
        Arc::make_mut(&mut self.roads).matrix = Some(Arc::new(matrix));
        self
    }

    pub fn plan(&self) -> Plan {
        self.document(Basis::Afresh).0.plan
    }
}

/// One file of a plan folder.
pub fn file_of(document: &PlanDocument, name: &str) -> Vec<u8> {
    document.render().unwrap().files.into_iter().find(|(path, _)| path == Path::new(name)).unwrap().1
}

/// The text of each page, with single spaces between words.
pub fn pdf_pages(pdf: &[u8]) -> Vec<String> {
    let document = lopdf::Document::load_mem(pdf).unwrap();
    let text = |page| document.extract_text(&[page]).unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
    document.get_pages().into_keys().map(text).collect()
}

/// One line of the kernel's account of this process, such as `VmRSS`.
pub fn memory(figure: &str) -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    status.lines().find(|line| line.starts_with(figure)).unwrap().to_owned()
}

/// Random places on a plane; or on the globe, with a matrix that differs each way.
pub fn scattered(count: usize, symmetric: bool, rng: &mut Random) -> Distances {
    let names: Vec<String> = (0..count).map(|place| place.to_string()).collect();
    let mut matrix = Matrix::default();
    for (from, to) in itertools::iproduct!(&names, &names) {
        matrix.insert(from, to, Leg { distance: Metres(rng.random_range(50_000..100_000)), ..Leg::default() });
    }
    let mut place = || {
        let [x, y] = [(); 2].map(|()| rng.random_range(0.0..50.0));
        if symmetric { Place::Plane { x, y } } else { Place::Globe { lat: x, lon: y } }
    };
    let named: Vec<_> = names.iter().map(|name| (name.as_str(), place())).collect();
    let roads = Roads { matrix: Some(Arc::new(matrix)), ..Estimate::Road { detour: 1.0, speed_kmh: 1.0 }.into() };
    Distances::among(&named, &Arc::new(roads), None, &|| true)
}
