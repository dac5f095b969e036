mod env_file;
mod settings;
