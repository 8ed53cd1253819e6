mod commands;
mod daemon;
mod desk;
