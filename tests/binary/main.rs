mod commands;
mod daemon;
mod depot;
mod desk;
