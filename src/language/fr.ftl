### A model-made French translation of en.ftl that no native speaker has reviewed.

## Formats

format-day = { $day } { $month }
format-date = { $day } { $month } { $year }
format-moment = { $date }, { $hour }:{ $minute }
format-months = janv.|févr.|mars|avr.|mai|juin|juil.|août|sept.|oct.|nov.|déc.
format-money =
    { $currency ->
        [EUR] { $sign }{ $amount }{ "\u00A0" }€
        [GBP] { $sign }{ $amount }{ "\u00A0" }£GB
        [CAD] { $sign }{ $amount }{ "\u00A0" }$CA
        [AUD] { $sign }{ $amount }{ "\u00A0" }$AU
        [USD] { $sign }{ $amount }{ "\u00A0" }$US
       *[other] { $sign }{ $amount }{ "\u00A0" }{ $currency }
    }
format-sentences = { $first } { $second }
ago-now = à l’instant
ago-minutes =
    { $count ->
        [one] il y a { $number } minute
       *[other] il y a { $number } minutes
    }
ago-hours =
    { $count ->
        [one] il y a { $number } heure
       *[other] il y a { $number } heures
    }
ago-days =
    { $count ->
        [one] il y a { $number } jour
       *[other] il y a { $number } jours
    }

## Labels

ui-home = Accueil
ui-orders = Commandes
ui-connection = Connexion
ui-plan = Forfait
ui-loading = Chargement
ui-try-again = Réessayer
ui-cancel = Annuler
ui-search = Rechercher
ui-status = Statut
ui-none = Aucun
ui-pages = Pages
ui-page-number = Page { $value }
ui-previous = Précédent
ui-next = Suivant
ui-not-found = Page introuvable
ui-not-found-text = Il n’y a aucune page à cette adresse.
ui-notices = Avis sur la connexion
ui-reconnecting = Reconnexion à Shopify. Cela peut prendre jusqu’à une minute.
ui-review-connection = Voir la connexion
ui-choose-plan = Choisir un forfait
ui-admin-silent = L’interface administrateur Shopify n’a pas répondu. Rechargez la page et réessayez.
ui-access-unchanged = L’interface administrateur Shopify n’a pas pu modifier cet accès. Réessayez.
ui-offline = Le serveur de l’application est injoignable. Vérifiez votre connexion Internet et réessayez.
ui-unreadable = La réponse du serveur est illisible. Rechargez la page et réessayez.

ui-orders-waiting = Commandes à traiter
ui-view-waiting = Voir les commandes à traiter
ui-order-sync = Synchro des commandes
ui-orders-fetched = Commandes récupérées
ui-orders-by-day = Commandes par jour
ui-no-recent-orders = Aucune commande ces { $value } derniers jours.
ui-not-updating = Cette page n’est plus mise à jour. Rechargez-la.
ui-review-plan = Voir le forfait
ui-shop = Boutique
ui-shop-details = Détails de la boutique
ui-refresh-details = Actualiser les détails
ui-details-refreshed = Détails de la boutique actualisés
ui-name = Nom
ui-email = E-mail
ui-currency = Devise
ui-time-zone = Fuseau horaire
ui-shopify-plan = Forfait Shopify

ui-linked-to = Associée à
ui-not-linked = Aucune entreprise pour l’instant. Une entreprise peut vous envoyer une invitation.
ui-connect = Connecter
ui-connected = Boutique connectée
ui-check-now = Vérifier
ui-connection-works = La connexion fonctionne
ui-reauthorize = Réautoriser
ui-disconnect = Déconnecter
ui-disconnect-question = Déconnecter cette boutique ?
ui-disconnect-consequence = L’accès de l’application est effacé et elle ne reçoit plus les commandes. Vous pouvez reconnecter la boutique ici à tout moment.
ui-disconnected = Boutique déconnectée
ui-access = Accès
ui-access-needed = L’application ne peut pas fonctionner tant que cet accès n’est pas accordé.
ui-grant-access = Accorder l’accès
ui-missing = Manquant
ui-granted = Accordé
ui-not-granted = Non accordé
ui-optional-access = Accès facultatifs
ui-state = État
ui-action = Action
ui-grant = Accorder
ui-revoke = Révoquer
ui-access-granted = Accès accordé
ui-access-revoked = Accès révoqué
ui-invitation = Invitation
ui-business = Entreprise
ui-invited-by = Envoyée par
ui-accept-invitation = Accepter l’invitation
ui-invitation-accepted = Invitation acceptée
ui-not-now = Plus tard

ui-search-orders = Rechercher par numéro de commande
ui-all = Toutes
ui-waiting = À traiter
ui-fulfilled = Traitées
ui-cancelled = Annulées
ui-closed = Fermées
ui-no-orders = Aucune commande pour l’instant. Elles s’affichent ici dès que l’application les reçoit de Shopify.
ui-no-order-matches = Aucune commande ne correspond. Pour une commande plus ancienne, saisissez son numéro complet.
ui-order = Commande
ui-order-named = Commande { $value }
ui-all-orders = Toutes les commandes
ui-placed = Passée le
ui-total = Total
ui-payment = Paiement
ui-fulfilment = Traitement
ui-test-order = Commande test
ui-shopify-id = ID Shopify
ui-handover = Transmission
ui-items = Articles
ui-item = Article
ui-price = Prix
ui-quantity = Quantité
ui-items-unknown = Ses articles ne sont pas connus.
ui-shipments = Expéditions
ui-fulfilled-on = Traitée le
ui-tracking = Suivi
ui-track = Suivre
ui-fulfil = Traiter
ui-fulfil-from = Traiter depuis { $value }
ui-left = Reste
ui-quantity-of = Quantité pour { $value }
ui-tracking-number = Numéro de suivi
ui-carrier = Transporteur
ui-tracking-url = URL de suivi
ui-notify-customer = Envoyer au client un e-mail de confirmation d’expédition
ui-fulfil-items = Traiter les articles
ui-items-fulfilled = Articles traités

ui-no-charge = Cette application est gratuite : il n’y a pas de forfait à choisir.
ui-subscription = Abonnement
ui-locked = Choisissez un forfait pour continuer à utiliser l’application. Rien n’est perdu entre-temps : la boutique reste connectée.
ui-see-plans = Voir les forfaits
ui-subscribe = S’abonner
ui-upgrade = Forfait supérieur
ui-downgrade = Forfait inférieur
ui-switch = Changer
ui-current-plan = Forfait actuel
ui-end-subscription = Résilier l’abonnement
ui-end-question = Résilier cet abonnement ?
ui-end-consequence = Shopify cesse aussitôt de le facturer. Vous pouvez vous réabonner à tout moment.
ui-end-locks = L’application est aussitôt verrouillée, et le reste de la période n’est pas remboursé.
ui-subscription-ended = Abonnement résilié
ui-usage = Utilisation
ui-near-cap = Le plafond d’utilisation est atteint ou presque. Rien ne peut être facturé au-delà, ce qui peut retarder le travail pour cette boutique.
ui-cap-share = Part du plafond utilisée
ui-used = Utilisé sur cette période
ui-used-unknown = Inconnu pour le moment
ui-cap = Plafond
ui-terms = Conditions
ui-new-cap = Nouveau plafond
ui-raise-cap = Relever le plafond

## Dashboard

unnamed-business = l’entreprise associée
verdict-fine = Vos commandes parviennent bien à { $business }
verdict-fine-text = Les nouvelles commandes sont transmises dès leur arrivée. Vous n’avez rien à faire.
verdict-fetched = Vos commandes sont prêtes pour { $business }
verdict-fetched-text = Le système de l’entreprise demande lui-même ce dont il a besoin et a contacté l’application pour la dernière fois { $when }. Vous n’avez rien à faire.
verdict-idle = Rien n’est transmis à { $business }
verdict-idle-text = L’application a vos commandes, mais aucun système de l’entreprise ne les récupère. Si ce n’est pas normal, contactez l’entreprise.
verdict-unlinked = Cette boutique n’est pas encore associée à une entreprise
verdict-unlinked-text = L’application a vos commandes, mais ne les transmet à personne. Demandez une invitation à l’entreprise avec laquelle vous travaillez.
verdict-starting = Vos commandes sont en cours de récupération
verdict-starting-text = L’application récupère sur Shopify les commandes récentes de cette boutique. Vous n’avez rien à faire.
verdict-stopped = Les nouvelles commandes ne sont pas transmises
verdict-no-access-text = L’application n’est pas autorisée à voir les commandes de cette boutique. Demandez à son responsable si elle devrait l’être.
verdict-sync-failing = Certaines commandes peuvent être en retard
verdict-sync-failing-text = L’application a du retard dans la récupération des commandes sur Shopify et continue d’essayer. Si cela dure plus d’une heure, prévenez le responsable de l’application.
verdict-delayed = Certaines commandes tardent à parvenir à { $business }
verdict-delayed-text = Le système de l’entreprise n’accepte pas tout pour le moment. L’application continue de renvoyer les données. Si une commande est urgente, contactez l’entreprise.
verdict-disabled = Les commandes ne parviennent pas à { $business }
verdict-disabled-text = Le système de l’entreprise ne reçoit plus rien. Les nouvelles commandes sont conservées pendant 30 jours. Demandez à l’entreprise de réactiver la réception.
verdict-refused = Certaines commandes ne sont pas parvenues à { $business }
verdict-refused-text = Le système de l’entreprise n’a pas accepté une commande ou sa modification, et l’application a cessé d’essayer. Demandez à l’entreprise de la faire renvoyer.
verdict-view-order = Voir la commande

sync-stopped = Arrêtée
sync-delayed = En retard
sync-current = À jour
sync-no-access = L’application n’a pas accès aux commandes.
sync-failed = La dernière récupération des commandes sur Shopify a échoué. L’application continue d’essayer.
sync-progress = Commandes récupérées : { $fetched } sur { $all }.
sync-starting = La récupération des commandes commence.
sync-checked = Vérifié { $when }.
orders-on-day =
    { $count ->
        [one] { $day } : { $number } commande
       *[other] { $day } : { $number } commandes
    }

## Connection status

status-connected = Connectée
status-connected-text = Cette boutique est connectée, et le reste même si personne n’ouvre l’application.
status-lacking = Accès insuffisant
status-lacking-text = Cette boutique est connectée, mais il manque à l’application un accès nécessaire. Accordez-le pour continuer.
status-paused = En pause
status-frozen-text = Shopify a gelé cette boutique, ce qui est souvent dû à une facture impayée. La connexion reprendra d’elle-même une fois la situation réglée.
status-locked-text = Shopify a verrouillé cette boutique. Contactez l’assistance Shopify. La connexion reprendra d’elle-même une fois la boutique déverrouillée.
status-invalid = À réautoriser
status-invalid-text = Shopify n’accepte plus l’accès de l’application à cette boutique. Réautorisez-la pour le rétablir.
status-disconnected = Déconnectée
status-disconnected-text = Cette boutique est déconnectée. L’application ne peut rien y lire ni modifier tant que vous ne la connectez pas.
invitation-summary = { $business } demande à associer cette boutique. Son personnel et ses systèmes pourront voir les détails et les commandes de la boutique, et utiliser tous les accès accordés à cette application. N’acceptez que si vous connaissez cette entreprise.

## Scopes

access-read = Voir { $data }
access-write = Voir, modifier et supprimer { $data }
access-storefront = Utiliser les données de votre boutique en ligne comme un visiteur ({ $name })
access-customer = Utiliser les données propres à un client connecté ({ $name })
access-other = Autre accès, que Shopify appelle { $name }
scope-read_orders = Voir les commandes des 60 derniers jours, avec leurs articles, leurs paiements et les coordonnées des acheteurs
scope-write_orders = Voir, créer, modifier, annuler et supprimer les commandes, et encaisser ou rembourser leurs paiements
scope-read_all_orders = Voir les commandes de plus de 60 jours
scope-read_customers = Voir les clients et leurs coordonnées, pour savoir qui a passé chaque commande
scope-write_merchant_managed_fulfillment_orders = Gérer les expéditions de vos propres emplacements : marquer des articles comme expédiés, ajouter un suivi, et suspendre, déplacer ou annuler des envois
scope-write_assigned_fulfillment_orders = Marquer comme expédiées les commandes attribuées à cette application et ajouter un suivi
scope-write_third_party_fulfillment_orders = Gérer l’expédition des commandes confiées à d’autres services de traitement des commandes
scope-write_app_proxy = Afficher des pages dans votre boutique en ligne
data-assigned_fulfillment_orders = ce que cette application doit expédier
data-cart_transforms = les lots dans le panier
data-companies = les clients professionnels
data-content = les pages, blogs et commentaires
data-customer_data_erasure = les demandes d’effacement des données des clients
data-customer_events = la navigation des visiteurs dans votre boutique
data-customer_merge = les fusions de profils clients
data-customer_payment_methods = les moyens de paiement enregistrés des clients
data-customers = les clients
data-delivery_customizations = les options de livraison lors du paiement
data-discounts = les réductions
data-draft_orders = les commandes provisoires
data-files = les fichiers et images
data-fulfillment_constraint_rules = les règles sur le lieu d’expédition
data-fulfillments = les services de traitement des commandes
data-gift_card_transactions = les transactions des cartes-cadeaux
data-gift_cards = les cartes-cadeaux
data-inventory = les niveaux de stock
data-inventory_shipments = le stock entrant
data-inventory_transfers = les transferts de stock
data-legal_policies = les politiques de la boutique
data-locales = les langues de la boutique
data-locations = les emplacements
data-marketing_events = les campagnes de marketing
data-markets = les marchés
data-merchant_managed_fulfillment_orders = ce qui doit être expédié depuis vos propres emplacements
data-metaobject_definitions = les types de contenu personnalisé
data-metaobjects = le contenu personnalisé
data-online_store_navigation = les menus et redirections de la boutique en ligne
data-online_store_pages = les pages de la boutique en ligne
data-order_edits = les changements apportés aux commandes
data-own_subscription_contracts = les abonnements des clients via cette application
data-payment_customizations = les moyens de paiement proposés à la commande
data-payment_mandate = les mandats de paiement des clients
data-payment_terms = les modalités de paiement
data-pixels = les pixels de suivi
data-price_rules = les règles de réduction
data-privacy_settings = les paramètres de confidentialité
data-product_listings = les fiches produit
data-products = les produits et collections
data-publications = ce qui est publié sur chaque canal de vente
data-purchase_options = les options d’abonnement et de précommande
data-reports = les rapports
data-returns = les retours
data-script_tags = les scripts de votre boutique en ligne
data-shipping = les tarifs d’expédition et les transporteurs
data-shopify_payments_accounts = votre compte Shopify Payments
data-shopify_payments_disputes = les litiges Shopify Payments
data-shopify_payments_payouts = les versements Shopify Payments
data-store_credit_account_transactions = les transactions de crédit en magasin
data-store_credit_accounts = le crédit en magasin
data-themes = les thèmes
data-third_party_fulfillment_orders = ce que d’autres services de traitement des commandes doivent expédier
data-translations = les traductions
data-users = les comptes d’employés
data-validations = les règles du panier et du paiement

## Orders

payment-authorized = Autorisée
payment-authorized-text = Le montant est réservé. Saisissez le paiement dans l’interface administrateur Shopify avant l’expiration du délai.
payment-expired = Expirée
payment-expired-text = Le paiement n’a pas été saisi à temps ou a échoué. Demandez au client de payer à nouveau.
payment-paid = Payée
payment-paid-text = Il ne reste rien à payer.
payment-partially_paid = Partiellement payée
payment-partially_paid-text = Une partie du total reste à payer.
payment-partially_refunded = Partiellement remboursée
payment-partially_refunded-text = Le client a été remboursé en partie.
payment-pending = En attente
payment-pending-text = L’argent n’est pas encore arrivé.
payment-refunded = Remboursée
payment-refunded-text = Le client a été remboursé en totalité.
payment-voided = Annulée
payment-voided-text = Le montant réservé a été libéré : rien n’a été payé.
progress-cancelled = Annulée
progress-cancelled-text = La commande a été annulée. N’expédiez plus rien.
progress-closed = Fermée
progress-closed-text = La commande est archivée ou ne contient rien à expédier.
progress-fulfilled = Traitée
progress-fulfilled-text = Tout a été expédié.
progress-fulfillment_not_required = Non requis
progress-fulfillment_not_required-text = La commande ne contient rien à expédier.
progress-in_progress = En cours
progress-in_progress-text = Les articles sont en préparation.
progress-on_hold = Suspendue
progress-on_hold-text = Rien ne peut être expédié tant que la suspension n’est pas levée dans l’interface administrateur Shopify.
progress-partially_fulfilled = Partiellement traitée
progress-partially_fulfilled-text = Certains articles restent à expédier.
progress-request_declined = Demande refusée
progress-request_declined-text = Un service de traitement des commandes a refusé certains articles. Consultez la commande dans l’interface administrateur Shopify.
progress-scheduled = Planifiée
progress-scheduled-text = Les articles seront expédiés à une date ultérieure.
progress-unfulfilled = Non traitée
progress-unfulfilled-text = Rien n’a encore été expédié.

order-originally = Initialement { $amount }
line-ordered = Quantité commandée : { $number }
line-removed = Retiré ; quantité commandée : { $number }
shipment-as-above = Comme ci-dessus
order-remainder-unread = Impossible de lire ce qui reste à traiter.
order-own-copy = Il s’agit de la copie de la commande conservée par l’application.
order-too-large = Cette commande est trop grande pour être affichée en entier. Le reste se trouve dans l’interface administrateur Shopify.
obstacle-hold = Les articles de l’emplacement { $location } sont suspendus. Pour les traiter, levez la suspension dans l’interface administrateur Shopify.
obstacle-hold-because = Les articles de l’emplacement { $location } sont suspendus ({ $reasons }). Pour les traiter, levez la suspension dans l’interface administrateur Shopify.
obstacle-scheduled = Les articles de l’emplacement { $location } sont planifiés et ne peuvent pas encore être traités.
obstacle-scheduled-for = Les articles de l’emplacement { $location } sont planifiés et pourront être traités à partir du { $when }.
obstacle-incomplete = Les articles de l’emplacement { $location } n’ont pas pu être expédiés comme demandé. Consultez la commande dans l’interface administrateur Shopify.
obstacle-service = Les articles de l’emplacement { $location } sont expédiés par un service de traitement des commandes tiers. Gérez-les dans l’interface administrateur Shopify.
obstacle-unexplained = Les articles de l’emplacement { $location } ne peuvent pas être traités depuis cette application. Consultez la commande dans l’interface administrateur Shopify.
obstacle-hidden = Shopify ne permet pas à cette application d’expédier certains articles. Ils se trouvent peut-être chez un tiers, comme un service de traitement des commandes : consultez la commande dans l’interface administrateur Shopify.

receipt-received = Reçue
receipt-received-text = { $business } a reçu cette commande le { $when }.
receipt-change-coming = Sa dernière modification est en cours d’envoi.
receipt-partly = Partiellement reçue
receipt-partly-text = Son dernier état n’est pas parvenu à tous les systèmes de l’entreprise.
receipt-delayed = En retard
receipt-delayed-text = { $business } n’a pas encore cette commande. Elle est conservée et sera renvoyée.
receipt-refused = Non reçue
receipt-refused-text = { $business } n’a pas accepté cette commande. Demandez-lui de la faire renvoyer.
receipt-sending = Envoi en cours
receipt-sending-text = Cette commande est en cours de transmission.
receipt-unknown = Aucune trace
receipt-unknown-text = { $business } n’a eu aucun envoi de cette commande ces 30 derniers jours.

## Plans

plan-subscribed = Abonnement actif
plan-subscribed-text = Cette boutique est abonnée au forfait { $plan }.
plan-next-charge = La prochaine facturation aura lieu le { $date }.
plan-is-test = Il s’agit d’un test : rien n’est facturé.
plan-hosted = Géré par Shopify
plan-hosted-text = La page de tarification de Shopify indique le forfait et l’essai de cette boutique.
plan-trial = Essai
plan-trial-text =
    { $count ->
        [one] Il reste { $number } jour d’essai, jusqu’au { $date }.
       *[other] Il reste { $number } jours d’essai, jusqu’au { $date }.
    }
plan-trial-ended = Essai terminé
plan-trial-ended-text = L’essai a pris fin le { $date }.
plan-last-known = Il s’agit du dernier état connu.
price-none = Pas de frais fixes
price-monthly = { $amount } tous les 30 jours
price-annual = { $amount } par an
offer-usage = Utilisation : { $terms } (jusqu’à { $amount } tous les 30 jours)
offer-after-year = Il ne sera facturé qu’à la fin de l’année déjà payée, mais peut remplacer votre forfait immédiatement.
offer-free-days =
    { $count ->
        [one] Le premier jour est gratuit.
       *[other] Les { $number } premiers jours sont gratuits.
    }

## Errors

error-bad-input = Ces données sont illisibles. Rechargez la page et réessayez.
error-sign-in = Shopify n’a pas pu confirmer votre identité. Rouvrez l’application depuis l’interface administrateur Shopify.
error-other-app = Cette boutique est connectée via une autre application. Utilisez celle-là, ou demandez d’abord au responsable de cette application de déconnecter la boutique.
error-needs-access = L’application a besoin d’un accès supplémentaire. Shopify vous demandera de le confirmer.
error-lacks-access = L’application a besoin d’un accès que cette boutique n’a pas accordé. Accordez-le sur la page « Connexion ».
error-disconnected = Cette boutique est déconnectée : l’application ne peut rien y lire ni modifier.
error-needs-plan = L’essai est terminé. Choisissez un forfait pour continuer à utiliser l’application.
error-too-many = Il y a eu trop de requêtes. Patientez un instant et réessayez.
error-forbidden = Cette action n’a pas été autorisée. Si cela se reproduit, prévenez le responsable de l’application.
error-not-found = Cet élément n’existe plus. Rechargez la page et réessayez.
error-conflict = Quelque chose a changé entre-temps : l’action n’a pas été effectuée. Rechargez la page et réessayez.
error-paused = Shopify a gelé ou verrouillé cette boutique. Rouvrez l’application une fois la situation réglée.
error-internal = Le serveur de l’application rencontre un problème. Prévenez son responsable.
error-unavailable = L’application ne peut pas répondre pour le moment. Réessayez dans un instant.
error-unreachable = Shopify est injoignable. Rien n’est perdu, réessayez dans un instant.
error-throttled = Shopify demande à l’application de ralentir. Réessayez dans une minute.
error-outcome-unknown = Shopify n’a pas indiqué si l’action a été effectuée. Rechargez la page et vérifiez avant de recommencer.
error-shopify-refused = Shopify a refusé : { $detail }
error-no-such-order = Cette commande n’existe pas dans cette boutique. Cherchez-la dans la liste des commandes.
error-order-hidden = Shopify n’affiche pas cette commande : elle a été supprimée ou date de plus de 60 jours.
error-nothing-chosen = Rien n’a été choisi. Indiquez une quantité pour au moins un article.
error-order-busy = Cette commande est en cours de traitement ailleurs : rien n’a été envoyé. Vérifiez ce qui reste.
error-order-changed = Ces articles ont été traités ou modifiés entre-temps : rien n’a été envoyé. Vérifiez ce qui reste.
error-unconfirmed = Ces articles ont été transmis à Shopify, qui ne les a pas confirmés. Rechargez la page dans un instant. S’ils ne sont toujours pas traités après dix minutes, transmettez-les à nouveau.
error-not-active = Le forfait ne peut être vérifié ou modifié que si la connexion de cette boutique est active. Consultez la page Connexion.
error-no-such-plan = Ce forfait n’existe pas. Rechargez la page.
error-subscribed = Cette boutique est déjà abonnée. Rechargez la page.
error-no-usage = Le forfait de cette boutique ne comporte pas de frais d’utilisation. Rechargez la page.
error-cap = Le nouveau plafond doit dépasser { $detail }. Saisissez un montant sans symbole ni séparateur de milliers.
error-foreign-approval = La page d’approbation de Shopify n’est pas dans l’interface administrateur de cette boutique : elle n’a pas été ouverte. Réessayez.
error-hosted-plans = Les forfaits se choisissent sur la page de tarification de Shopify.
error-no-plans = Cette application est gratuite : il n’y a pas de forfait à modifier.
error-invitation-spent = Cette invitation a déjà été utilisée ou a expiré. Demandez-en une nouvelle.
error-invitation-elsewhere = Cette invitation est destinée à une autre boutique, ou à un autre nom de celle-ci. Demandez-en une pour { $detail }.
error-taken = Cette boutique est associée ici à une autre entreprise. Un administrateur de cette application peut la transférer.
error-exit = Ce lien mène hors de l’application : il n’a pas été suivi. Ouvrez l’application depuis l’interface administrateur Shopify.
error-declined = La demande a été refusée sur Shopify : rien n’a changé.
error-approval = L’approbation de Shopify n’a pas pu être utilisée. Elle ne vaut qu’une fois, pendant cinq minutes, dans le navigateur où elle a été demandée.

## Pages

page-opening = Ouverture de Shopmoor
page-moment = Un instant…
page-reconnecting = Reconnexion à Shopify
page-reconnecting-text = L’application s’ouvrira d’elle-même. Cela peut prendre jusqu’à une minute.
page-stuck = L’interface administrateur Shopify n’a pas répondu. Ouvrez l’application depuis cette interface, ou réessayez.
page-not-opened = Impossible d’ouvrir l’application
page-gave-up = Plusieurs nouvelles identifications via Shopify n’ont rien changé.
page-not-allowed = Cette adresse n’est pas autorisée
page-reauthorizing = Réautorisation
page-reauthorizing-text = Shopify vous demandera de confirmer l’accès de cette application, puis vous y ramènera. Si rien ne se passe, continuez ici.
page-continue = Continuer vers Shopify
page-about = Shopmoor connecte les boutiques Shopify aux systèmes d’une entreprise et maintient cette connexion. Si vous gérez une boutique, ouvrez Shopmoor depuis « Applications » dans votre interface administrateur Shopify.
page-staff = Connexion du personnel
page-too-many = Trop de requêtes
page-bad-invitation = Cette invitation ne fonctionne pas
page-invitation = Connectez votre boutique
page-invitation-text = { $business } invite { $shop } à se connecter. Installez Shopmoor sur la boutique, puis revenez à cet onglet pour examiner l’invitation.
page-install = 1. Installer Shopmoor
page-review = 2. Examiner l’invitation
page-not-connected = La boutique n’a pas été connectée
page-start-again = Recommencer
page-disconnected = Cette boutique est déconnectée
page-disconnected-text = La boutique { $shop } reste déconnectée jusqu’à ce que quelqu’un clique sur « Connecter », sur la page « Connexion » de l’application.
page-connect = Connecter dans l’interface administrateur Shopify
page-detail = Pour le responsable de cette application :

## App proxy

proxy-title = Vos commandes
proxy-sign-in = Connectez-vous pour voir vos commandes.
proxy-no-such-order = Cette commande ne figure pas parmi les vôtres.
proxy-no-orders = Vous n’avez aucune commande récente.
proxy-latest = Voici vos { $number } dernières commandes.
proxy-unavailable = Impossible d’afficher les commandes pour le moment. Réessayez dans un instant.
