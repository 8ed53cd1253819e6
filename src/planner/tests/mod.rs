mod quality;
mod revisions;
mod rules;
