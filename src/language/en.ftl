### What merchants and their customers read. Every language has every message, with the same variables.
### Where a message counts, $count chooses the plural and $number is what is shown.

## Formats

# $region is the locale's, such as GB, or "none".
format-day =
    { $region ->
        [none] { $month } { $day }
        [US] { $month } { $day }
        [CA] { $month } { $day }
       *[other] { $day } { $month }
    }
format-date =
    { $region ->
        [none] { $month } { $day }, { $year }
        [US] { $month } { $day }, { $year }
        [CA] { $month } { $day }, { $year }
       *[other] { $day } { $month } { $year }
    }
# Also given: $hour, from 0 to 23 with no leading zero. $half is AM or PM.
format-moment =
    { $region ->
        [none] { $date }, { $hour12 }:{ $minute } { $half }
        [US] { $date }, { $hour12 }:{ $minute } { $half }
        [CA] { $date }, { $hour12 }:{ $minute } { $half }
       *[other] { $date }, { $hour24 }:{ $minute }
    }
format-months = Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec
# $sign is a minus or nothing. A currency with no symbol that is unmistakable shows its code.
format-money =
    { $currency ->
        [EUR] { $sign }€{ $amount }
        [GBP] { $sign }£{ $amount }
        [JPY] { $sign }¥{ $amount }
        [CAD] { $sign }CA${ $amount }
        [AUD] { $sign }A${ $amount }
        [USD]
            { $region ->
                [none] { $sign }${ $amount }
                [US] { $sign }${ $amount }
               *[other] { $sign }US${ $amount }
            }
       *[other] { $sign }{ $currency }{ "\u00A0" }{ $amount }
    }
format-sentences = { $first } { $second }
ago-now = just now
ago-minutes =
    { $count ->
        [one] { $number } minute ago
       *[other] { $number } minutes ago
    }
ago-hours =
    { $count ->
        [one] { $number } hour ago
       *[other] { $number } hours ago
    }
ago-days =
    { $count ->
        [one] { $number } day ago
       *[other] { $number } days ago
    }

## Labels. Those that start with ui- are sent to the browser. Each is one line, and its only variable is $value.

ui-home = Home
ui-orders = Orders
ui-connection = Connection
ui-plan = Plan
ui-loading = Loading
ui-try-again = Try again
ui-cancel = Cancel
ui-search = Search
ui-status = Status
ui-none = None
ui-pages = Pages
ui-page-number = Page { $value }
ui-previous = Previous
ui-next = Next
ui-not-found = Page not found
ui-not-found-text = There is no page at this address.
ui-notices = Connection notices
ui-reconnecting = Reconnecting to Shopify. This can take up to a minute.
ui-review-connection = Review connection
ui-choose-plan = Choose a plan
ui-admin-silent = The Shopify admin did not answer. Reload the page and try again.
ui-access-unchanged = The Shopify admin could not change that access. Try again.
ui-offline = The app's server could not be reached. Check your connection and try again.
ui-unreadable = The server's answer could not be read. Reload the page and try again.

ui-orders-waiting = Orders waiting
ui-view-waiting = View waiting orders
ui-order-sync = Order sync
ui-orders-fetched = Orders fetched
ui-orders-by-day = Orders by day
ui-no-recent-orders = No orders in the last { $value } days.
ui-not-updating = This page has stopped updating. Reload it.
ui-review-plan = Review plan
ui-shop = Shop
ui-shop-details = Shop details
ui-refresh-details = Refresh details
ui-details-refreshed = Shop details refreshed
ui-name = Name
ui-email = Email
ui-currency = Currency
ui-time-zone = Time zone
ui-shopify-plan = Shopify plan

ui-linked-to = Linked to
ui-not-linked = No business yet. One can send you an invitation.
ui-connect = Connect
ui-connected = Shop connected
ui-check-now = Check now
ui-connection-works = The connection works
ui-reauthorize = Reauthorize
ui-disconnect = Disconnect
ui-disconnect-question = Disconnect this shop?
ui-disconnect-consequence = The app's access is erased and it stops receiving orders. You can connect again here at any time.
ui-disconnected = Shop disconnected
ui-access = Access
ui-access-needed = The app cannot work until this access is granted.
ui-grant-access = Grant access
ui-missing = Missing
ui-granted = Granted
ui-not-granted = Not granted
ui-optional-access = Optional access
ui-state = State
ui-action = Action
ui-grant = Grant
ui-revoke = Revoke
ui-access-granted = Access granted
ui-access-revoked = Access revoked
ui-invitation = Invitation
ui-business = Business
ui-invited-by = Invited by
ui-accept-invitation = Accept invitation
ui-invitation-accepted = Invitation accepted
ui-not-now = Not now

ui-search-orders = Search by order number
ui-all = All
ui-waiting = Waiting
ui-fulfilled = Fulfilled
ui-cancelled = Cancelled
ui-closed = Closed
ui-no-orders = No orders yet. They appear here as the app gets them from Shopify.
ui-no-order-matches = No order matches. For an older order, type its whole number.
ui-order = Order
ui-order-named = Order { $value }
ui-all-orders = All orders
# When the order was placed.
ui-placed = Placed
ui-total = Total
ui-payment = Payment
ui-fulfilment = Fulfilment
ui-test-order = Test order
ui-shopify-id = Shopify id
# Whether the business's system has the order.
ui-handover = Handover
ui-items = Items
ui-item = Item
ui-price = Price
ui-quantity = Quantity
ui-items-unknown = Its items are not known.
ui-shipments = Shipments
# When a shipment was made.
ui-fulfilled-on = Fulfilled
ui-tracking = Tracking
ui-track = Track
ui-fulfil = Fulfil
ui-fulfil-from = Fulfil from { $value }
# How many are still to be shipped.
ui-left = Left
ui-quantity-of = Quantity of { $value }
ui-tracking-number = Tracking number
ui-carrier = Carrier
ui-tracking-url = Tracking URL
ui-notify-customer = Email the customer a shipping confirmation
ui-fulfil-items = Fulfil items
ui-items-fulfilled = Items fulfilled

ui-no-charge = This app charges nothing, so there is no plan to choose.
ui-subscription = Subscription
ui-locked = Choose a plan to go on using the app. Nothing is lost meanwhile: the shop stays connected.
ui-see-plans = See plans
ui-subscribe = Subscribe
ui-upgrade = Upgrade
ui-downgrade = Downgrade
ui-switch = Switch
ui-current-plan = Current plan
ui-end-subscription = End subscription
ui-end-question = End this subscription?
ui-end-consequence = Shopify stops charging for it at once. You can subscribe again at any time.
ui-end-locks = The app is locked at once, and the rest of this period is not refunded.
ui-subscription-ended = Subscription ended
ui-usage = Usage
ui-near-cap = Usage is at or near the cap. Nothing past it can be charged, which may hold up work for this shop.
ui-cap-share = Share of the cap used
ui-used = Used this period
ui-used-unknown = Not known just now
ui-cap = Cap
ui-terms = Terms
ui-new-cap = New cap
ui-raise-cap = Raise cap

## The dashboard's first answer. Each has a heading, and then what to do. $business is a name, or unnamed-business.

unnamed-business = the connected system
verdict-fine = Your orders are reaching { $business }
verdict-fine-text = New orders are passed on as they come in. There is nothing that you need to do.
verdict-fetched = Your orders are ready for { $business }
verdict-fetched-text = Their system asks the app for what it needs, and was last in touch { $when }. There is nothing that you need to do.
verdict-idle = Nothing is being passed on to { $business }
verdict-idle-text = The app has your orders, but no system of theirs is taking them. If you expect one to, contact them.
verdict-unlinked = This shop is not linked to a business yet
verdict-unlinked-text = The app has your orders, and passes them on to nobody. Ask the business that you work with to send you an invitation.
verdict-starting = Your orders are being fetched
verdict-starting-text = The app is reading this shop's recent orders from Shopify. There is nothing that you need to do.
verdict-stopped = New orders are not being passed on
verdict-no-access-text = The app is not allowed to see this shop's orders. Ask whoever runs it whether it should be.
verdict-sync-failing = Some orders may be late
verdict-sync-failing-text = The app is behind in fetching orders from Shopify, and keeps trying. If this lasts for more than an hour, tell whoever runs the app.
verdict-delayed = Some orders are late in reaching { $business }
verdict-delayed-text = Their system is not accepting everything just now. The app keeps sending it again. If an order is urgent, contact them.
verdict-disabled = Orders are not reaching { $business }
verdict-disabled-text = Their system has stopped receiving. New orders are kept for them for 30 days. Contact them, and ask them to turn it back on.
verdict-refused = Not every order has reached { $business }
verdict-refused-text = Their system did not accept an order, or a change to one, and the app has stopped trying. Contact them, and ask them to have it sent again.
verdict-view-order = View the order

sync-stopped = Stopped
sync-delayed = Delayed
sync-current = Up to date
sync-no-access = The app has no access to orders.
sync-failed = The last try to fetch orders from Shopify failed. The app keeps trying.
sync-progress = { $fetched } of { $all } orders fetched.
sync-starting = Starting to fetch orders.
sync-checked = Checked { $when }.
orders-on-day =
    { $count ->
        [one] { $day }: { $number } order
       *[other] { $day }: { $number } orders
    }

## A connection's status, and what it means

status-connected = Connected
status-connected-text = This shop is connected, and stays so even when nobody opens the app.
status-lacking = Needs more access
status-lacking-text = This shop is connected, but the app lacks some access that it needs. Grant it to go on.
status-paused = Paused
status-frozen-text = Shopify has frozen this shop, usually over an unpaid bill. The connection resumes by itself once that is settled.
status-locked-text = Shopify has locked this shop. Contact Shopify Support. The connection resumes by itself once the shop is unlocked.
status-invalid = Needs reauthorizing
status-invalid-text = Shopify no longer accepts the app's access to this shop. Reauthorize to restore it.
status-disconnected = Disconnected
status-disconnected-text = This shop is disconnected. The app can neither read nor change anything in it until you connect it.
invitation-summary = { $business } asks to link this shop. Its staff and its systems will be able to see the shop's details and orders, and to use everything that this app is granted. Accept only if you know them.

## What each scope lets the app do. A scope-… message is a whole phrase. A data-… message goes into the first two.

access-read = View { $data }
access-write = View, change and delete { $data }
access-storefront = Use your storefront's data as a visitor would ({ $name })
access-customer = Use a signed-in customer's own data ({ $name })
access-other = Other access, which Shopify calls { $name }
scope-read_orders = View orders from the last 60 days, with their items, payments and buyers' contact details
scope-write_orders = View, create, change, cancel and delete orders, and take or refund their payments
scope-read_all_orders = View orders that are more than 60 days old
scope-read_customers = View customers and their contact details, to match each order to who placed it
scope-write_merchant_managed_fulfillment_orders = Manage shipping from your own locations: mark items as shipped, add tracking, and hold, move or cancel shipments
scope-write_assigned_fulfillment_orders = Mark orders that are assigned to this app as shipped, and add tracking
scope-write_third_party_fulfillment_orders = Manage the shipping of orders at other fulfilment services
scope-write_app_proxy = Show pages in your online store
data-assigned_fulfillment_orders = what is to be shipped by this app
data-cart_transforms = bundles in the cart
data-companies = business customers
data-content = pages, blogs and comments
data-customer_data_erasure = requests to erase customers' data
data-customer_events = visitors' browsing in your store
data-customer_merge = merges of customer profiles
data-customer_payment_methods = customers' saved ways to pay
data-customers = customers
data-delivery_customizations = delivery options at checkout
data-discounts = discounts
data-draft_orders = draft orders
data-files = files and images
data-fulfillment_constraint_rules = rules for where orders ship from
data-fulfillments = fulfilment services
data-gift_card_transactions = gift card transactions
data-gift_cards = gift cards
data-inventory = stock levels
data-inventory_shipments = incoming stock
data-inventory_transfers = stock transfers
data-legal_policies = store policies
data-locales = store languages
data-locations = locations
data-marketing_events = marketing campaigns
data-markets = markets
data-merchant_managed_fulfillment_orders = what is to be shipped from your own locations
data-metaobject_definitions = kinds of custom content
data-metaobjects = custom content
data-online_store_navigation = online store menus and redirects
data-online_store_pages = online store pages
data-order_edits = edits to orders
data-own_subscription_contracts = customers' subscriptions through this app
data-payment_customizations = payment options at checkout
data-payment_mandate = customers' consent to later charges
data-payment_terms = payment terms
data-pixels = tracking pixels
data-price_rules = discount rules
data-privacy_settings = privacy settings
data-product_listings = product listings
data-products = products and collections
data-publications = what is published to each sales channel
data-purchase_options = subscription and pre-order options
data-reports = reports
data-returns = returns
data-script_tags = scripts in your online store
data-shipping = shipping rates and carriers
data-shopify_payments_accounts = your Shopify Payments account
data-shopify_payments_disputes = Shopify Payments disputes
data-shopify_payments_payouts = Shopify Payments payouts
data-store_credit_account_transactions = store credit transactions
data-store_credit_accounts = store credit
data-themes = themes
data-third_party_fulfillment_orders = what is to be shipped by other fulfilment services
data-translations = translations
data-users = staff accounts
data-validations = rules for the cart and checkout

## Orders. The statuses are those of Shopify's admin, and each …-text says what one means.

payment-authorized = Authorized
payment-authorized-text = The money is reserved. Capture it in the Shopify admin before that runs out.
payment-expired = Expired
payment-expired-text = The payment was not captured in time, or it failed. Ask the customer to pay again.
payment-paid = Paid
payment-paid-text = Nothing is owed.
payment-partially_paid = Partially paid
payment-partially_paid-text = Part of the total is still owed.
payment-partially_refunded = Partially refunded
payment-partially_refunded-text = The customer was paid back in part.
payment-pending = Pending
payment-pending-text = The money has not arrived yet.
payment-refunded = Refunded
payment-refunded-text = The customer was paid back in full.
payment-voided = Voided
payment-voided-text = The reserved money was released, so nothing was paid.
progress-cancelled = Cancelled
progress-cancelled-text = The order was cancelled. Ship nothing more.
progress-closed = Closed
progress-closed-text = The order is archived, or has nothing to ship.
progress-fulfilled = Fulfilled
progress-fulfilled-text = Everything has been shipped.
progress-fulfillment_not_required = Not required
progress-fulfillment_not_required-text = The order has nothing to ship.
progress-in_progress = In progress
progress-in_progress-text = The items are being prepared.
progress-on_hold = On hold
progress-on_hold-text = Nothing can be shipped until the hold is released in the Shopify admin.
progress-partially_fulfilled = Partially fulfilled
progress-partially_fulfilled-text = Some items are still to be shipped.
progress-request_declined = Request declined
progress-request_declined-text = A fulfilment service declined some items. See the order in the Shopify admin.
progress-scheduled = Scheduled
progress-scheduled-text = The items are to be shipped at a later date.
progress-unfulfilled = Unfulfilled
progress-unfulfilled-text = Nothing has been shipped yet.

order-originally = Originally { $amount }
line-ordered = { $number } ordered
line-removed = Removed; { $number } ordered
shipment-as-above = As above
order-remainder-unread = What is left to fulfil could not be read.
order-own-copy = This is the app's own copy of the order.
order-too-large = This order is too large to show whole. The Shopify admin has the rest.
obstacle-hold = The items at { $location } are on hold. Release the hold in the Shopify admin to fulfil them.
obstacle-hold-because = The items at { $location } are on hold ({ $reasons }). Release the hold in the Shopify admin to fulfil them.
obstacle-scheduled = The items at { $location } are scheduled, and cannot be fulfilled yet.
obstacle-scheduled-for = The items at { $location } are scheduled, and can be fulfilled from { $when }.
obstacle-incomplete = The items at { $location } could not be shipped as requested. See the order in the Shopify admin.
obstacle-service = The items at { $location } are shipped by a third party's fulfilment service. Manage them in the Shopify admin.
obstacle-unexplained = The items at { $location } cannot be fulfilled from this app. See the order in the Shopify admin.
obstacle-hidden = Shopify does not let this app ship some of the items. They may be at a third party's location, such as a fulfilment service: see the order in the Shopify admin.

# Each sentence here starts with $business, which is given with a capital letter.
receipt-received = Received
receipt-received-text = { $business } received this order on { $when }.
receipt-change-coming = Its latest change is on the way.
receipt-partly = Partly received
receipt-partly-text = Its latest state has not reached all of their systems.
receipt-delayed = Delayed
receipt-delayed-text = { $business } does not have this order yet. It is kept for them, and sent again.
receipt-refused = Not received
receipt-refused-text = { $business } did not accept this order. Ask them to have it sent again.
receipt-sending = Sending
receipt-sending-text = This order is on its way.
receipt-unknown = No record
receipt-unknown-text = { $business } has not been sent this order in the last 30 days.

## Plans

plan-subscribed = Subscribed
plan-subscribed-text = This shop subscribes to { $plan }.
plan-next-charge = The next charge is on { $date }.
plan-is-test = It is a test, so nothing is charged.
plan-hosted = Managed by Shopify
plan-hosted-text = Shopify's pricing page shows this shop's plan and trial.
plan-trial = Trial
plan-trial-text =
    { $count ->
        [one] { $number } day is left in the trial, until { $date }.
       *[other] { $number } days are left in the trial, until { $date }.
    }
plan-trial-ended = Trial ended
plan-trial-ended-text = The trial ended on { $date }.
plan-last-known = This is what was last known.
price-none = No fixed charge
price-monthly = { $amount } every 30 days
price-annual = { $amount } a year
offer-usage = Usage: { $terms } (up to { $amount } every 30 days)
offer-after-year = It is first charged when the year that is paid for ends, but may replace your plan at once.
offer-free-days =
    { $count ->
        [one] The first day is free.
       *[other] The first { $number } days are free.
    }

## Errors

error-bad-input = That could not be read. Reload the page and try again.
error-sign-in = Shopify could not confirm who you are. Open the app again from the Shopify admin.
error-other-app = This shop is connected through another app. Use that one, or have the shop disconnected first by whoever runs this app.
error-needs-access = The app needs more access. Shopify will ask you to confirm it.
error-lacks-access = The app needs access that this shop has not granted. Review the connection to grant it.
error-disconnected = This shop is disconnected, so the app can neither read nor change anything in it.
error-needs-plan = The trial has ended. Choose a plan to go on using the app.
error-too-many = There have been too many requests. Wait a moment and try again.
error-forbidden = That was not allowed. If it happens again, tell whoever runs this app.
error-not-found = That is no longer there. Reload the page and try again.
error-conflict = Something changed meanwhile, so that was not done. Reload the page and try again.
error-paused = Shopify has frozen or locked this shop. Open the app again once that is settled.
error-internal = This app's server has a fault. Tell whoever runs it.
error-unavailable = The app cannot answer just now. Try again shortly.
error-unreachable = Shopify could not be reached. Nothing is lost, so try again shortly.
error-throttled = Shopify is asking the app to slow down. Try again in a minute.
error-outcome-unknown = Shopify did not say whether that was done. Reload the page and check before you repeat it.
# $detail is in Shopify's own words.
error-shopify-refused = Shopify refused: { $detail }
error-no-such-order = There is no such order in this shop. Find it in the list of orders.
error-order-hidden = Shopify does not show this order: it was deleted, or is more than 60 days old.
error-nothing-chosen = Nothing was chosen. Give at least one item a quantity.
error-order-busy = This order is being fulfilled elsewhere, so nothing was sent. Check what is left.
error-order-changed = These items have been fulfilled or changed meanwhile, so nothing was sent. Check what is left.
error-unconfirmed = These items were sent to Shopify, which has not confirmed them. Reload shortly, and if they are still unfulfilled after ten minutes, send them again.
error-not-active = The plan cannot be checked or changed until this shop's connection is active. See the Connection page.
error-no-such-plan = There is no such plan. Reload the page.
error-subscribed = This shop has already subscribed. Reload the page.
error-no-usage = This shop's plan charges no usage. Reload the page.
error-cap = The new cap must be more than { $detail }. Type an amount with no symbol, and nothing between the thousands.
error-foreign-approval = Shopify's approval page is not in this shop's admin, so it was not opened. Try again.
error-hosted-plans = Plans are chosen on Shopify's pricing page.
error-no-plans = This app charges nothing, so there is no plan to change.
error-invitation-spent = This invitation has been used or has expired. Ask for a new one.
error-invitation-elsewhere = This invitation is for another shop, or another name of this one. Ask for one for { $detail }.
error-taken = This shop is linked to another business here. An administrator of this app can move it.
error-exit = This link leads out of the app, so it was not followed. Open the app from the Shopify admin.
error-declined = The request was declined at Shopify, so nothing has changed.
error-approval = Shopify's approval could not be used. It works once, for five minutes, in the browser in which it began.

## The pages before and around the app

page-opening = Opening Shopmoor
page-moment = One moment…
page-reconnecting = Reconnecting to Shopify
page-reconnecting-text = The app will open by itself. This can take up to a minute.
page-stuck = The Shopify admin did not answer. Open the app from the admin, or try again.
page-not-opened = The app could not be opened
page-gave-up = Several new sign-ins from Shopify did not help.
page-not-allowed = That address is not allowed
page-reauthorizing = Reauthorizing
page-reauthorizing-text = Shopify will ask you to confirm this app's access, then bring you back. If nothing happens, continue here.
page-continue = Continue to Shopify
page-about = Shopmoor connects Shopify shops to a business's own systems and keeps them connected. If you run a shop, open it from Apps in your Shopify admin.
page-staff = Staff sign-in
page-too-many = Too many requests
page-bad-invitation = This invitation does not work
page-invitation = Connect your shop
page-invitation-text = { $business } invites { $shop } to connect. Install Shopmoor on the shop, then come back to this tab and review the invitation.
page-install = 1. Install Shopmoor
page-review = 2. Review the invitation
page-not-connected = The shop was not connected
page-start-again = Start again
page-disconnected = This shop is disconnected
page-disconnected-text = { $shop } stays disconnected until someone presses Connect, on the app's Connection page.
page-connect = Connect in the Shopify admin
page-detail = For whoever runs this app:

## The app proxy, which a shop's customers read

proxy-title = Your orders
proxy-sign-in = Sign in to see your orders.
proxy-no-such-order = You have no such order.
proxy-no-orders = You have no recent orders.
proxy-latest = These are your latest { $number } orders.
proxy-unavailable = Orders cannot be shown just now. Try again shortly.
