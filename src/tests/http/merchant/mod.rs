mod exit_frame;
mod page_loads;
mod server_functions;
