mod shop_list;
mod shop_page;
mod sign_in;
