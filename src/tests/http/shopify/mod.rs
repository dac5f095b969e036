mod code_grant;
mod proxy;
