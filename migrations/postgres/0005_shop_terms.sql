-- Every ending of a shop's domain and name, in lower case, so that any part of either is a term's start.

CREATE TABLE shop_terms (
    shop TEXT NOT NULL REFERENCES shops (domain) ON DELETE CASCADE,
    term TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (shop, term)
);
CREATE INDEX shop_terms_by_term ON shop_terms (term, shop);
