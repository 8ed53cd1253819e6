//! The command line: one file for each command.

mod analyse;
mod check;
mod compare;
mod config_flag;
mod day;
mod describe;
mod figures;
mod folder;
mod init;
mod inspect;
mod locate;
mod logging;
mod manual;
mod matrix;
mod outcome;
mod plan;
mod print;
mod run;
mod searching;
mod setup;
mod side_jobs;
mod solve;
mod status;
mod summary;
mod undo;
mod whatif;

use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser};

use outcome::Outcome;

/// Plans a depot's deliveries: order files in; route sheets, loading lists and drivers' cards out.
#[derive(Parser)]
#[command(name = "drayman", version)]
#[command(after_help = "Exit status: 0 all planned; 1 a plan was written and some orders are unplanned; 2 no plan.")]
enum Command {
    /// Watch the spool, and publish drafts and finals on time
    Run(run::Run),
    /// Plan once, from order files to a plan folder
    Plan(plan::Plan),
    /// Price routes that you give, and list every rule that they break
    Check(check::Check),
    /// Plan a day with other fleets or configs, side by side
    Whatif(whatif::Whatif),
    /// Show each open day
    Status(status::Status),
    /// Make a working depot with a sample day, or from your own files
    Init(init::Init),
    /// Print a day's cards and dock sheets again
    Print(print::Print),
    /// Withdraw a file that the daemon has taken in
    Undo(undo::Undo),
    /// Show how a file is read, without planning
    Inspect(inspect::Inspect),
    /// Find the place of each row by its address
    Locate(locate::Locate),
    /// Write the legs between the depot and all customers of some order files
    Matrix(matrix::Matrix),
    /// Show a day's features, and how well its customers cluster
    Analyse(analyse::Analyse),
    /// Run several strategies on one day
    Compare(compare::Compare),
    /// Solve a VRPLIB or Solomon file
    Solve(solve::Solve),
    /// Collect pallets in one region and deliver them in another, without repacking
    Linehaul(side_jobs::Linehaul),
    /// Carry full loads from sites with a surplus to sites with a deficit
    Shuttle(side_jobs::Shuttle),
    /// Write the man pages and shell completions
    #[command(hide = true)]
    Manual(manual::Manual),
    /// Prepare a map for the drayman that started this one
    #[command(hide = true, name = crate::travel::PREPARE_COMMAND)]
    PrepareMap { source: String },
}

/// Runs the `drayman` command on this process's arguments.
pub fn main() -> ExitCode {
    let began = Instant::now();
    logging::start();
    let outcome = match Command::parse() {
        Command::Run(command) => command.run(),
        Command::Plan(command) => command.run(began),
        Command::Check(command) => command.run(began),
        Command::Whatif(command) => command.run(began),
        Command::Status(command) => command.run(),
        Command::Init(command) => command.run(),
        Command::Print(command) => command.run(),
        Command::Undo(command) => command.run(),
        Command::Inspect(command) => command.run(),
        Command::Locate(command) => command.run(),
        Command::PrepareMap { source } => crate::travel::prepare_for_parent(&source).map(|()| Outcome::Done),
        Command::Matrix(command) => command.run(),
        Command::Analyse(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Solve(command) => command.run(began),
        Command::Linehaul(command) => command.run(began),
        Command::Shuttle(command) => command.run(began),
        Command::Manual(command) => command.run(Command::command()),
    };
    ExitCode::from(match outcome {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::Incomplete) => 1,
        Err(error) => {
            logging::fatal(&error);
            2
        }
    })
}
