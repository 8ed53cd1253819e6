//! From a file in the inbox to the record of accepted files, and from that record to a day.

pub mod day_reader;
pub mod inbox;
pub mod ingestor;
