### A model-made German translation of en.ftl that no native speaker has reviewed.

## Formats

format-day = { $day }. { $month }
format-date = { $day }. { $month } { $year }
format-moment = { $date }, { $hour }:{ $minute }
format-months = Jan.|Feb.|März|Apr.|Mai|Juni|Juli|Aug.|Sept.|Okt.|Nov.|Dez.
format-money =
    { $currency ->
        [EUR] { $sign }{ $amount }{ "\u00A0" }€
        [GBP] { $sign }{ $amount }{ "\u00A0" }£
        [JPY] { $sign }{ $amount }{ "\u00A0" }¥
        [CAD] { $sign }{ $amount }{ "\u00A0" }CA$
        [AUD] { $sign }{ $amount }{ "\u00A0" }AU$
        [USD] { $sign }{ $amount }{ "\u00A0" }$
       *[other] { $sign }{ $amount }{ "\u00A0" }{ $currency }
    }
format-sentences = { $first } { $second }
ago-now = gerade eben
ago-minutes =
    { $count ->
        [one] vor { $number } Minute
       *[other] vor { $number } Minuten
    }
ago-hours =
    { $count ->
        [one] vor { $number } Stunde
       *[other] vor { $number } Stunden
    }
ago-days =
    { $count ->
        [one] vor { $number } Tag
       *[other] vor { $number } Tagen
    }

## Labels

ui-home = Startseite
ui-orders = Bestellungen
ui-connection = Verbindung
ui-plan = Plan
ui-loading = Wird geladen
ui-try-again = Erneut versuchen
ui-cancel = Abbrechen
ui-search = Suchen
ui-status = Status
ui-none = Keine
ui-pages = Seiten
ui-page-number = Seite { $value }
ui-previous = Zurück
ui-next = Weiter
ui-not-found = Seite nicht gefunden
ui-not-found-text = Unter dieser Adresse gibt es keine Seite.
ui-notices = Hinweise zur Verbindung
ui-reconnecting = Die Verbindung zu Shopify wird wiederhergestellt. Das kann bis zu einer Minute dauern.
ui-review-connection = Verbindung ansehen
ui-choose-plan = Plan wählen
ui-admin-silent = Der Shopify-Adminbereich hat nicht geantwortet. Lade die Seite neu und versuche es erneut.
ui-access-unchanged = Der Shopify-Adminbereich konnte diesen Zugriff nicht ändern. Versuche es erneut.
ui-offline = Der Server der App war nicht erreichbar. Prüfe deine Internetverbindung und versuche es erneut.
ui-unreadable = Die Antwort des Servers war nicht lesbar. Lade die Seite neu und versuche es erneut.

ui-orders-waiting = Offene Bestellungen
ui-view-waiting = Offene Bestellungen ansehen
ui-order-sync = Bestellabgleich
ui-orders-fetched = Abgerufene Bestellungen
ui-orders-by-day = Bestellungen pro Tag
ui-no-recent-orders = Keine Bestellungen in den letzten { $value } Tagen.
ui-not-updating = Diese Seite wird nicht mehr aktualisiert. Lade sie neu.
ui-review-plan = Plan ansehen
ui-shop = Shop
ui-shop-details = Shop-Details
ui-refresh-details = Details aktualisieren
ui-details-refreshed = Shop-Details aktualisiert
ui-name = Name
ui-email = E-Mail
ui-currency = Währung
ui-time-zone = Zeitzone
ui-shopify-plan = Shopify-Plan

ui-linked-to = Verknüpft mit
ui-not-linked = Noch kein Unternehmen. Ein Unternehmen kann dir eine Einladung senden.
ui-connect = Verbinden
ui-connected = Shop verbunden
ui-check-now = Jetzt prüfen
ui-connection-works = Die Verbindung funktioniert
ui-reauthorize = Neu autorisieren
ui-disconnect = Trennen
ui-disconnect-question = Diesen Shop trennen?
ui-disconnect-consequence = Der Zugriff der App wird gelöscht und sie erhält keine Bestellungen mehr. Du kannst den Shop hier jederzeit wieder verbinden.
ui-disconnected = Shop getrennt
ui-access = Zugriff
ui-access-needed = Die App funktioniert erst, wenn dieser Zugriff gewährt ist.
ui-grant-access = Zugriff gewähren
ui-missing = Fehlt
ui-granted = Gewährt
ui-not-granted = Nicht gewährt
ui-optional-access = Optionaler Zugriff
ui-state = Status
ui-action = Aktion
ui-grant = Gewähren
ui-revoke = Widerrufen
ui-access-granted = Zugriff gewährt
ui-access-revoked = Zugriff widerrufen
ui-invitation = Einladung
ui-business = Unternehmen
ui-invited-by = Eingeladen von
ui-accept-invitation = Einladung annehmen
ui-invitation-accepted = Einladung angenommen
ui-not-now = Nicht jetzt

ui-search-orders = Nach Bestellnummer suchen
ui-all = Alle
ui-waiting = Offen
ui-fulfilled = Ausgeführt
ui-cancelled = Storniert
ui-closed = Geschlossen
ui-no-orders = Noch keine Bestellungen. Sie erscheinen hier, sobald die App sie von Shopify erhält.
ui-no-order-matches = Keine passende Bestellung. Gib für eine ältere Bestellung die vollständige Nummer ein.
ui-order = Bestellung
ui-order-named = Bestellung { $value }
ui-all-orders = Alle Bestellungen
ui-placed = Bestellt am
ui-total = Gesamt
ui-payment = Zahlung
ui-fulfilment = Fulfillment
ui-test-order = Testbestellung
ui-shopify-id = Shopify-ID
ui-handover = Übergabe
ui-items = Artikel
ui-item = Artikel
ui-price = Preis
ui-quantity = Menge
ui-items-unknown = Die Artikel sind nicht bekannt.
ui-shipments = Sendungen
ui-fulfilled-on = Ausgeführt am
ui-tracking = Tracking
ui-track = Verfolgen
ui-fulfil = Ausführen
ui-fulfil-from = Vom Standort { $value } ausführen
ui-left = Übrig
ui-quantity-of = Menge für { $value }
ui-tracking-number = Trackingnummer
ui-carrier = Versanddienstleister
ui-tracking-url = Tracking-URL
ui-notify-customer = Versandbestätigung per E-Mail an den Kunden senden
ui-fulfil-items = Artikel ausführen
ui-items-fulfilled = Artikel ausgeführt

ui-no-charge = Diese App ist kostenlos, daher gibt es keinen Plan zur Auswahl.
ui-subscription = Abo
ui-locked = Wähle einen Plan, um die App weiter zu nutzen. Bis dahin geht nichts verloren: Der Shop bleibt verbunden.
ui-see-plans = Pläne ansehen
ui-subscribe = Abonnieren
ui-upgrade = Upgrade
ui-downgrade = Downgrade
ui-switch = Wechseln
ui-current-plan = Aktueller Plan
ui-end-subscription = Abo beenden
ui-end-question = Dieses Abo beenden?
ui-end-consequence = Shopify berechnet es ab sofort nicht mehr. Du kannst jederzeit wieder ein Abo abschließen.
ui-end-locks = Die App wird sofort gesperrt und der Rest dieses Zeitraums wird nicht erstattet.
ui-subscription-ended = Abo beendet
ui-usage = Nutzung
ui-near-cap = Das Nutzungslimit ist ganz oder fast erreicht. Darüber hinaus kann nichts berechnet werden, was die Arbeit für diesen Shop aufhalten kann.
ui-cap-share = Genutzter Anteil des Limits
ui-used = In diesem Zeitraum genutzt
ui-used-unknown = Zurzeit nicht bekannt
ui-cap = Limit
ui-terms = Konditionen
ui-new-cap = Neues Limit
ui-raise-cap = Limit erhöhen

## Dashboard

unnamed-business = das verbundene System
verdict-fine = Deine Bestellungen erreichen { $business }
verdict-fine-text = Neue Bestellungen werden weitergeleitet, sobald sie eingehen. Du musst nichts tun.
verdict-fetched = Deine Bestellungen stehen für { $business } bereit
verdict-fetched-text = Das System des Unternehmens ruft selbst ab, was es braucht, und hat sich zuletzt { $when } gemeldet. Du musst nichts tun.
verdict-idle = Es wird nichts an { $business } weitergeleitet
verdict-idle-text = Die App hat deine Bestellungen, aber kein System des Unternehmens übernimmt sie. Wenn das anders sein sollte, wende dich an das Unternehmen.
verdict-unlinked = Dieser Shop ist noch mit keinem Unternehmen verknüpft
verdict-unlinked-text = Die App hat deine Bestellungen, leitet sie aber an niemanden weiter. Bitte das Unternehmen, mit dem du zusammenarbeitest, um eine Einladung.
verdict-starting = Deine Bestellungen werden abgerufen
verdict-starting-text = Die App ruft die letzten Bestellungen dieses Shops von Shopify ab. Du musst nichts tun.
verdict-stopped = Neue Bestellungen werden nicht weitergeleitet
verdict-no-access-text = Die App darf die Bestellungen dieses Shops nicht sehen. Frage den Betreiber der App, ob das so gewollt ist.
verdict-sync-failing = Einige Bestellungen können sich verzögern
verdict-sync-failing-text = Die App ist beim Abrufen der Bestellungen von Shopify im Rückstand und versucht es weiter. Dauert das länger als eine Stunde, informiere den Betreiber der App.
verdict-delayed = Einige Bestellungen erreichen { $business } verspätet
verdict-delayed-text = Das System des Unternehmens nimmt gerade nicht alles an. Die App versucht es weiter. Wenn eine Bestellung eilt, wende dich an das Unternehmen.
verdict-disabled = Bestellungen erreichen { $business } nicht
verdict-disabled-text = Das System des Unternehmens empfängt nichts mehr. Neue Bestellungen werden 30 Tage lang aufbewahrt. Bitte das Unternehmen, den Empfang wieder einzuschalten.
verdict-refused = Nicht jede Bestellung hat { $business } erreicht
verdict-refused-text = Das System des Unternehmens hat eine Bestellung oder eine Änderung daran nicht angenommen und die App versucht es nicht mehr. Bitte das Unternehmen, sie erneut senden zu lassen.
verdict-view-order = Bestellung ansehen

sync-stopped = Gestoppt
sync-delayed = Verzögert
sync-current = Aktuell
sync-no-access = Die App hat keinen Zugriff auf Bestellungen.
sync-failed = Der letzte Abruf der Bestellungen von Shopify ist fehlgeschlagen. Die App versucht es weiter.
sync-progress = { $fetched } von { $all } Bestellungen abgerufen.
sync-starting = Der Abruf der Bestellungen beginnt.
sync-checked = Zuletzt geprüft: { $when }.
orders-on-day =
    { $count ->
        [one] { $day }: { $number } Bestellung
       *[other] { $day }: { $number } Bestellungen
    }

## Connection status

status-connected = Verbunden
status-connected-text = Dieser Shop ist verbunden und bleibt es auch, wenn niemand die App öffnet.
status-lacking = Mehr Zugriff nötig
status-lacking-text = Dieser Shop ist verbunden, aber der App fehlt ein benötigter Zugriff. Gewähre ihn, um fortzufahren.
status-paused = Pausiert
status-frozen-text = Shopify hat diesen Shop eingefroren, was meist an einer unbezahlten Rechnung liegt. Sobald das geklärt ist, wird die Verbindung automatisch fortgesetzt.
status-locked-text = Shopify hat diesen Shop gesperrt. Wende dich an den Shopify Support. Sobald der Shop entsperrt ist, wird die Verbindung automatisch fortgesetzt.
status-invalid = Autorisierung nötig
status-invalid-text = Shopify akzeptiert den Zugriff der App auf diesen Shop nicht mehr. Autorisiere sie neu, um ihn wiederherzustellen.
status-disconnected = Getrennt
status-disconnected-text = Dieser Shop ist getrennt. Die App kann darin nichts lesen oder ändern, bis du ihn verbindest.
invitation-summary = { $business } möchte diesen Shop verknüpfen. Die Mitarbeiter und Systeme des Unternehmens können dann die Details und Bestellungen des Shops sehen und jeden Zugriff nutzen, der dieser App gewährt ist. Nimm nur an, wenn du das Unternehmen kennst.

## Scopes

access-read = { $data } ansehen
access-write = { $data } ansehen, ändern und löschen
access-storefront = Daten deiner Storefront wie ein Besucher nutzen ({ $name })
access-customer = Eigene Daten eines angemeldeten Kunden nutzen ({ $name })
access-other = Sonstiger Zugriff, den Shopify { $name } nennt
scope-read_orders = Bestellungen der letzten 60 Tage mit Artikeln, Zahlungen und Kontaktdaten der Käufer ansehen
scope-write_orders = Bestellungen ansehen, erstellen, ändern, stornieren und löschen sowie Zahlungen erfassen oder erstatten
scope-read_all_orders = Bestellungen ansehen, die älter als 60 Tage sind
scope-read_customers = Kunden und ihre Kontaktdaten ansehen, um ihnen ihre Bestellungen zuzuordnen
scope-write_merchant_managed_fulfillment_orders = Den Versand an deinen eigenen Standorten verwalten: Artikel als versendet markieren, Tracking hinzufügen sowie Sendungen zurückstellen, verschieben oder stornieren
scope-write_assigned_fulfillment_orders = Dieser App zugewiesene Bestellungen als versendet markieren und Tracking hinzufügen
scope-write_third_party_fulfillment_orders = Versand von Bestellungen bei anderen Fulfillment-Diensten verwalten
scope-write_app_proxy = Seiten in deinem Onlineshop anzeigen
data-assigned_fulfillment_orders = Versandaufträge für diese App
data-cart_transforms = Bundles im Warenkorb
data-companies = Geschäftskunden
data-content = Seiten, Blogs und Kommentare
data-customer_data_erasure = Anträge auf Löschung von Kundendaten
data-customer_events = Aktivitäten der Besucher in deinem Shop
data-customer_merge = Zusammenführungen von Kundenprofilen
data-customer_payment_methods = Gespeicherte Zahlungsmethoden von Kunden
data-customers = Kunden
data-delivery_customizations = Zustelloptionen im Checkout
data-discounts = Rabatte
data-draft_orders = Bestellentwürfe
data-files = Dateien und Bilder
data-fulfillment_constraint_rules = Regeln für den Versandstandort
data-fulfillments = Fulfillment-Dienste
data-gift_card_transactions = Gutscheintransaktionen
data-gift_cards = Gutscheine
data-inventory = Inventarbestände
data-inventory_shipments = Eingehendes Inventar
data-inventory_transfers = Inventartransfers
data-legal_policies = Shop-Richtlinien
data-locales = Shop-Sprachen
data-locations = Standorte
data-marketing_events = Marketingkampagnen
data-markets = Märkte
data-merchant_managed_fulfillment_orders = Versandaufträge für deine eigenen Standorte
data-metaobject_definitions = Arten benutzerdefinierter Inhalte
data-metaobjects = Benutzerdefinierte Inhalte
data-online_store_navigation = Menüs und Weiterleitungen des Onlineshops
data-online_store_pages = Seiten des Onlineshops
data-order_edits = Bearbeitungen von Bestellungen
data-own_subscription_contracts = Kundenabos über diese App
data-payment_customizations = Zahlungsoptionen im Checkout
data-payment_mandate = Zahlungsermächtigungen von Kunden
data-payment_terms = Zahlungsbedingungen
data-pixels = Tracking-Pixel
data-price_rules = Rabattregeln
data-privacy_settings = Datenschutzeinstellungen
data-product_listings = Produktangebote
data-products = Produkte und Kategorien
data-publications = Veröffentlichungen in den einzelnen Vertriebskanälen
data-purchase_options = Optionen für Abos und Vorbestellungen
data-reports = Berichte
data-returns = Rückgaben
data-script_tags = Skripte in deinem Onlineshop
data-shipping = Versandtarife und Versanddienstleister
data-shopify_payments_accounts = Shopify Payments-Kontodaten
data-shopify_payments_disputes = Zahlungsanfechtungen bei Shopify Payments
data-shopify_payments_payouts = Auszahlungen von Shopify Payments
data-store_credit_account_transactions = Transaktionen mit Shop-Guthaben
data-store_credit_accounts = Shop-Guthaben
data-themes = Themes
data-third_party_fulfillment_orders = Versandaufträge für andere Fulfillment-Dienste
data-translations = Übersetzungen
data-users = Mitarbeiterkonten
data-validations = Regeln für Warenkorb und Checkout

## Orders

payment-authorized = Autorisiert
payment-authorized-text = Der Betrag ist reserviert. Erfasse die Zahlung im Shopify-Adminbereich, bevor die Reservierung abläuft.
payment-expired = Abgelaufen
payment-expired-text = Die Zahlung wurde nicht rechtzeitig erfasst oder ist fehlgeschlagen. Bitte den Kunden, erneut zu zahlen.
payment-paid = Bezahlt
payment-paid-text = Es steht nichts mehr aus.
payment-partially_paid = Teilweise bezahlt
payment-partially_paid-text = Ein Teil des Gesamtbetrags steht noch aus.
payment-partially_refunded = Teilweise zurückerstattet
payment-partially_refunded-text = Der Kunde hat einen Teil des Betrags zurückerhalten.
payment-pending = Ausstehend
payment-pending-text = Das Geld ist noch nicht eingegangen.
payment-refunded = Zurückerstattet
payment-refunded-text = Der Kunde hat den vollen Betrag zurückerhalten.
payment-voided = Storniert
payment-voided-text = Der reservierte Betrag wurde freigegeben, es wurde also nichts bezahlt.
progress-cancelled = Storniert
progress-cancelled-text = Die Bestellung wurde storniert. Versende nichts mehr.
progress-closed = Geschlossen
progress-closed-text = Die Bestellung ist archiviert oder enthält nichts zu versenden.
progress-fulfilled = Ausgeführt
progress-fulfilled-text = Alles wurde versendet.
progress-fulfillment_not_required = Nicht erforderlich
progress-fulfillment_not_required-text = Die Bestellung enthält nichts zu versenden.
progress-in_progress = In Bearbeitung
progress-in_progress-text = Die Artikel werden vorbereitet.
progress-on_hold = Zurückgestellt
progress-on_hold-text = Es kann nichts versendet werden, bis die Zurückstellung im Shopify-Adminbereich aufgehoben ist.
progress-partially_fulfilled = Teilweise ausgeführt
progress-partially_fulfilled-text = Einige Artikel müssen noch versendet werden.
progress-request_declined = Anfrage abgelehnt
progress-request_declined-text = Ein Fulfillment-Dienst hat einige Artikel abgelehnt. Sieh dir die Bestellung im Shopify-Adminbereich an.
progress-scheduled = Geplant
progress-scheduled-text = Die Artikel sollen später versendet werden.
progress-unfulfilled = Nicht ausgeführt
progress-unfulfilled-text = Es wurde noch nichts versendet.

order-originally = Ursprünglich { $amount }
line-ordered = { $number } bestellt
line-removed = Entfernt; { $number } bestellt
shipment-as-above = Wie oben
order-remainder-unread = Was noch auszuführen ist, konnte nicht abgerufen werden.
order-own-copy = Dies ist die in der App gespeicherte Kopie der Bestellung.
order-too-large = Diese Bestellung ist zu groß, um sie ganz anzuzeigen. Den Rest findest du im Shopify-Adminbereich.
obstacle-hold = Die Artikel am Standort { $location } sind zurückgestellt. Hebe die Zurückstellung im Shopify-Adminbereich auf, um sie auszuführen.
obstacle-hold-because = Die Artikel am Standort { $location } sind zurückgestellt ({ $reasons }). Hebe die Zurückstellung im Shopify-Adminbereich auf, um sie auszuführen.
obstacle-scheduled = Die Artikel am Standort { $location } sind für später geplant und können noch nicht ausgeführt werden.
obstacle-scheduled-for = Die Artikel am Standort { $location } sind für später geplant und können ab dem { $when } ausgeführt werden.
obstacle-incomplete = Die Artikel am Standort { $location } konnten nicht wie angefragt versendet werden. Sieh dir die Bestellung im Shopify-Adminbereich an.
obstacle-service = Die Artikel am Standort { $location } versendet ein externer Fulfillment-Dienst. Verwalte sie im Shopify-Adminbereich.
obstacle-unexplained = Die Artikel am Standort { $location } können nicht über diese App ausgeführt werden. Sieh dir die Bestellung im Shopify-Adminbereich an.
obstacle-hidden = Shopify erlaubt dieser App nicht, alle Artikel zu versenden. Einige liegen möglicherweise an einem externen Standort, etwa bei einem Fulfillment-Dienst. Sieh dir die Bestellung im Shopify-Adminbereich an.

receipt-received = Empfangen
receipt-received-text = { $business } hat diese Bestellung am { $when } empfangen.
receipt-change-coming = Die letzte Änderung wird gerade übermittelt.
receipt-partly = Teilweise empfangen
receipt-partly-text = Der neueste Stand hat nicht alle Systeme des Unternehmens erreicht.
receipt-delayed = Verzögert
receipt-delayed-text = { $business } hat diese Bestellung noch nicht. Sie wird aufbewahrt und erneut gesendet.
receipt-refused = Nicht empfangen
receipt-refused-text = { $business } hat diese Bestellung nicht angenommen. Bitte das Unternehmen, sie erneut senden zu lassen.
receipt-sending = Wird gesendet
receipt-sending-text = Diese Bestellung wird gerade übermittelt.
receipt-unknown = Kein Eintrag
receipt-unknown-text = { $business } hat diese Bestellung in den letzten 30 Tagen nicht zugesendet bekommen.

## Plans

plan-subscribed = Abonniert
plan-subscribed-text = Dieser Shop hat { $plan } abonniert.
plan-next-charge = Die nächste Abrechnung erfolgt am { $date }.
plan-is-test = Dies ist ein Test, daher wird nichts berechnet.
plan-hosted = Von Shopify verwaltet
plan-hosted-text = Plan und Testphase dieses Shops findest du auf der Preisseite von Shopify.
plan-trial = Testphase
plan-trial-text =
    { $count ->
        [one] Die Testphase läuft noch { $number } Tag, bis zum { $date }.
       *[other] Die Testphase läuft noch { $number } Tage, bis zum { $date }.
    }
plan-trial-ended = Testphase beendet
plan-trial-ended-text = Die Testphase endete am { $date }.
plan-last-known = Dies ist der letzte bekannte Stand.
price-none = Keine Grundgebühr
price-monthly = { $amount } alle 30 Tage
price-annual = { $amount } pro Jahr
offer-usage = Nutzung: { $terms } (bis zu { $amount } alle 30 Tage)
offer-after-year = Er wird erst nach Ablauf des bezahlten Jahres berechnet, kann deinen Plan aber sofort ersetzen.
offer-free-days =
    { $count ->
        [one] Der erste Tag ist kostenlos.
       *[other] Die ersten { $number } Tage sind kostenlos.
    }

## Errors

error-bad-input = Die Eingabe war nicht lesbar. Lade die Seite neu und versuche es erneut.
error-sign-in = Shopify konnte deine Identität nicht bestätigen. Öffne die App erneut im Shopify-Adminbereich.
error-other-app = Dieser Shop ist über eine andere App verbunden. Nutze diese oder lass den Shop zuerst vom Betreiber dieser App trennen.
error-needs-access = Die App benötigt mehr Zugriff. Shopify wird dich um eine Bestätigung bitten.
error-lacks-access = Die App benötigt einen Zugriff, den dieser Shop nicht gewährt hat. Gewähre ihn auf der Seite „Verbindung“.
error-disconnected = Dieser Shop ist getrennt, daher kann die App darin nichts lesen oder ändern.
error-needs-plan = Die Testphase ist beendet. Wähle einen Plan, um die App weiter zu nutzen.
error-too-many = Es gab zu viele Anfragen. Warte einen Moment und versuche es erneut.
error-forbidden = Das war nicht erlaubt. Wenn es wieder passiert, informiere den Betreiber dieser App.
error-not-found = Das ist nicht mehr vorhanden. Lade die Seite neu und versuche es erneut.
error-conflict = Inzwischen hat sich etwas geändert, daher wurde die Aktion nicht durchgeführt. Lade die Seite neu und versuche es erneut.
error-paused = Shopify hat diesen Shop eingefroren oder gesperrt. Öffne die App erneut, sobald das geklärt ist.
error-internal = Auf dem Server dieser App ist ein Fehler aufgetreten. Informiere den Betreiber.
error-unavailable = Die App kann gerade nicht antworten. Versuche es gleich noch einmal.
error-unreachable = Shopify war nicht erreichbar. Es geht nichts verloren. Versuche es gleich noch einmal.
error-throttled = Shopify drosselt gerade die Anfragen der App. Versuche es in einer Minute erneut.
error-outcome-unknown = Shopify hat nicht gemeldet, ob die Aktion durchgeführt wurde. Lade die Seite neu und sieh nach, bevor du sie wiederholst.
error-shopify-refused = Shopify hat abgelehnt: { $detail }
error-no-such-order = Diese Bestellung gibt es in diesem Shop nicht. Suche sie in der Liste der Bestellungen.
error-order-hidden = Shopify zeigt diese Bestellung nicht an: Sie wurde gelöscht oder ist älter als 60 Tage.
error-nothing-chosen = Es wurde nichts ausgewählt. Gib für mindestens einen Artikel eine Menge an.
error-order-busy = Diese Bestellung wird gerade an anderer Stelle ausgeführt, daher wurde nichts gesendet. Prüfe, was noch übrig ist.
error-order-changed = Diese Artikel wurden inzwischen ausgeführt oder geändert, daher wurde nichts gesendet. Prüfe, was noch übrig ist.
error-unconfirmed = Diese Artikel wurden an Shopify übermittelt, aber noch nicht bestätigt. Lade die Seite gleich neu. Sind sie nach zehn Minuten noch nicht ausgeführt, übermittle sie erneut.
error-not-active = Der Plan lässt sich erst prüfen oder ändern, wenn die Verbindung dieses Shops aktiv ist. Siehe die Seite „Verbindung“.
error-no-such-plan = Diesen Plan gibt es nicht. Lade die Seite neu.
error-subscribed = Dieser Shop hat bereits ein Abo. Lade die Seite neu.
error-no-usage = Der Plan dieses Shops hat keine Nutzungsgebühren. Lade die Seite neu.
error-cap = Das neue Limit muss höher als { $detail } sein. Gib einen Betrag ohne Währungssymbol und ohne Tausendertrennzeichen ein.
error-foreign-approval = Die Genehmigungsseite von Shopify liegt nicht im Adminbereich dieses Shops und wurde daher nicht geöffnet. Versuche es erneut.
error-hosted-plans = Pläne werden auf der Preisseite von Shopify gewählt.
error-no-plans = Diese App ist kostenlos, daher gibt es keinen Plan zu ändern.
error-invitation-spent = Diese Einladung wurde bereits verwendet oder ist abgelaufen. Bitte um eine neue.
error-invitation-elsewhere = Diese Einladung gilt für einen anderen Shop oder einen anderen Namen dieses Shops. Bitte um eine Einladung für { $detail }.
error-taken = Dieser Shop ist hier mit einem anderen Unternehmen verknüpft. Ein Administrator dieser App kann ihn neu zuordnen.
error-exit = Dieser Link führt aus der App heraus und wurde daher nicht geöffnet. Öffne die App im Shopify-Adminbereich.
error-declined = Die Anfrage wurde bei Shopify abgelehnt, daher hat sich nichts geändert.
error-approval = Die Genehmigung von Shopify konnte nicht verwendet werden. Sie gilt einmal, fünf Minuten lang und nur in dem Browser, in dem sie angefordert wurde.

## Pages

page-opening = Shopmoor wird geöffnet
page-moment = Einen Moment …
page-reconnecting = Verbindung zu Shopify wird wiederhergestellt
page-reconnecting-text = Die App öffnet sich von selbst. Das kann bis zu einer Minute dauern.
page-stuck = Der Shopify-Adminbereich hat nicht geantwortet. Öffne die App im Adminbereich oder versuche es erneut.
page-not-opened = Die App konnte nicht geöffnet werden
page-gave-up = Auch mehrere neue Anmeldungen über Shopify haben nicht geholfen.
page-not-allowed = Diese Adresse ist nicht erlaubt
page-reauthorizing = Wird neu autorisiert
page-reauthorizing-text = Shopify bittet dich, den Zugriff dieser App zu bestätigen, und leitet dich dann zurück. Wenn nichts passiert, fahre hier fort.
page-continue = Weiter zu Shopify
page-about = Shopmoor verbindet Shopify-Shops dauerhaft mit den Systemen eines Unternehmens. Wenn du einen Shop betreibst, öffne Shopmoor unter „Apps“ in deinem Shopify-Adminbereich.
page-staff = Mitarbeiter-Login
page-too-many = Zu viele Anfragen
page-bad-invitation = Diese Einladung funktioniert nicht
page-invitation = Verbinde deinen Shop
page-invitation-text = { $business } lädt { $shop } ein, sich zu verbinden. Installiere Shopmoor im Shop, kehre dann zu diesem Tab zurück und prüfe die Einladung.
page-install = 1. Shopmoor installieren
page-review = 2. Einladung prüfen
page-not-connected = Der Shop wurde nicht verbunden
page-start-again = Neu beginnen
page-disconnected = Dieser Shop ist getrennt
page-disconnected-text = { $shop } bleibt getrennt, bis jemand in der App auf der Seite „Verbindung“ auf „Verbinden“ klickt.
page-connect = Im Shopify-Adminbereich verbinden
page-detail = Für den Betreiber dieser App:

## App proxy

proxy-title = Deine Bestellungen
proxy-sign-in = Melde dich an, um deine Bestellungen zu sehen.
proxy-no-such-order = Du hast keine solche Bestellung.
proxy-no-orders = Du hast in letzter Zeit nichts bestellt.
proxy-latest = Das sind deine letzten { $number } Bestellungen.
proxy-unavailable = Bestellungen können gerade nicht angezeigt werden. Versuche es gleich noch einmal.
