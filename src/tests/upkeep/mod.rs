mod rounds;
mod set_up;
mod topics;
