mod revisions;
mod rules;
