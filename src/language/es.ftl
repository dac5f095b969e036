### A model-made Spanish translation of en.ftl that no native speaker has reviewed.

## Formats

format-day = { $day } { $month }
format-date = { $day } { $month } { $year }
format-moment = { $date }, { $hour }:{ $minute }
format-months = ene|feb|mar|abr|may|jun|jul|ago|sept|oct|nov|dic
format-money =
    { $currency ->
        [EUR] { $sign }{ $amount }{ "\u00A0" }€
        [USD] { $sign }{ $amount }{ "\u00A0" }US$
       *[other] { $sign }{ $amount }{ "\u00A0" }{ $currency }
    }
format-sentences = { $first } { $second }
ago-now = hace un momento
ago-minutes =
    { $count ->
        [one] hace { $number } minuto
       *[other] hace { $number } minutos
    }
ago-hours =
    { $count ->
        [one] hace { $number } hora
       *[other] hace { $number } horas
    }
ago-days =
    { $count ->
        [one] hace { $number } día
       *[other] hace { $number } días
    }

## Labels

ui-home = Inicio
ui-orders = Pedidos
ui-connection = Conexión
ui-plan = Plan
ui-loading = Cargando
ui-try-again = Reintentar
ui-cancel = Cancelar
ui-search = Buscar
ui-status = Estado
ui-none = Ninguno
ui-pages = Páginas
ui-page-number = Página { $value }
ui-previous = Anterior
ui-next = Siguiente
ui-not-found = Página no encontrada
ui-not-found-text = No hay ninguna página en esta dirección.
ui-notices = Avisos de conexión
ui-reconnecting = Reconectando con Shopify. Puede tardar hasta un minuto.
ui-review-connection = Revisar conexión
ui-choose-plan = Elegir un plan
ui-admin-silent = El panel de control de Shopify no respondió. Recarga la página e inténtalo de nuevo.
ui-access-unchanged = El panel de control de Shopify no pudo cambiar ese acceso. Inténtalo de nuevo.
ui-offline = No se pudo contactar con el servidor de la app. Revisa tu conexión a Internet e inténtalo de nuevo.
ui-unreadable = No se pudo leer la respuesta del servidor. Recarga la página e inténtalo de nuevo.

ui-orders-waiting = Pedidos por preparar
ui-view-waiting = Ver pedidos por preparar
ui-order-sync = Sincronización de pedidos
ui-orders-fetched = Pedidos obtenidos
ui-orders-by-day = Pedidos por día
ui-no-recent-orders = No hay pedidos en los últimos { $value } días.
ui-not-updating = Esta página ya no se actualiza. Vuelve a cargarla.
ui-review-plan = Revisar plan
ui-shop = Tienda
ui-shop-details = Datos de la tienda
ui-refresh-details = Actualizar datos
ui-details-refreshed = Datos de la tienda actualizados
ui-name = Nombre
ui-email = Correo electrónico
ui-currency = Moneda
ui-time-zone = Zona horaria
ui-shopify-plan = Plan de Shopify

ui-linked-to = Vinculada a
ui-not-linked = Aún no hay ninguna empresa. Una empresa puede enviarte una invitación.
ui-connect = Conectar
ui-connected = Tienda conectada
ui-check-now = Comprobar ahora
ui-connection-works = La conexión funciona
ui-reauthorize = Reautorizar
ui-disconnect = Desconectar
ui-disconnect-question = ¿Desconectar esta tienda?
ui-disconnect-consequence = Se borra el acceso de la app y esta deja de recibir pedidos. Puedes volver a conectar la tienda aquí cuando quieras.
ui-disconnected = Tienda desconectada
ui-access = Acceso
ui-access-needed = La app no puede funcionar hasta que se conceda este acceso.
ui-grant-access = Conceder acceso
ui-missing = Falta
ui-granted = Concedido
ui-not-granted = No concedido
ui-optional-access = Acceso opcional
ui-state = Estado
ui-action = Acción
ui-grant = Conceder
ui-revoke = Revocar
ui-access-granted = Acceso concedido
ui-access-revoked = Acceso revocado
ui-invitation = Invitación
ui-business = Empresa
ui-invited-by = Enviada por
ui-accept-invitation = Aceptar invitación
ui-invitation-accepted = Invitación aceptada
ui-not-now = Ahora no

ui-search-orders = Buscar por número de pedido
ui-all = Todos
ui-waiting = Por preparar
ui-fulfilled = Preparados
ui-cancelled = Cancelados
ui-closed = Cerrados
ui-no-orders = Aún no hay pedidos. Aparecerán aquí cuando la app los reciba de Shopify.
ui-no-order-matches = Ningún pedido coincide. Para un pedido más antiguo, escribe su número completo.
ui-order = Pedido
ui-order-named = Pedido { $value }
ui-all-orders = Todos los pedidos
ui-placed = Fecha
ui-total = Total
ui-payment = Pago
ui-fulfilment = Preparación
ui-test-order = Pedido de prueba
ui-shopify-id = ID de Shopify
ui-handover = Transmisión
ui-items = Artículos
ui-item = Artículo
ui-price = Precio
ui-quantity = Cantidad
ui-items-unknown = No se conocen sus artículos.
ui-shipments = Envíos
ui-fulfilled-on = Preparado el
ui-tracking = Seguimiento
ui-track = Rastrear
ui-fulfil = Preparar
ui-fulfil-from = Preparar desde { $value }
ui-left = Quedan
ui-quantity-of = Cantidad de { $value }
ui-tracking-number = Número de seguimiento
ui-carrier = Empresa de transporte
ui-tracking-url = URL de seguimiento
ui-notify-customer = Enviar al cliente un correo de confirmación de envío
ui-fulfil-items = Preparar artículos
ui-items-fulfilled = Artículos preparados

ui-no-charge = Esta app es gratis, así que no hay ningún plan que elegir.
ui-subscription = Suscripción
ui-locked = Elige un plan para seguir usando la app. Mientras tanto no se pierde nada: la tienda sigue conectada.
ui-see-plans = Ver planes
ui-subscribe = Suscribirse
ui-upgrade = Subir de plan
ui-downgrade = Bajar de plan
ui-switch = Cambiar
ui-current-plan = Plan actual
ui-end-subscription = Finalizar suscripción
ui-end-question = ¿Finalizar esta suscripción?
ui-end-consequence = Shopify deja de cobrarla de inmediato. Puedes volver a suscribirte cuando quieras.
ui-end-locks = La app se bloquea de inmediato y no se reembolsa el resto de este período.
ui-subscription-ended = Suscripción finalizada
ui-usage = Uso
ui-near-cap = El uso está en el límite o cerca de él. No se puede cobrar nada por encima, lo que puede retrasar el trabajo para esta tienda.
ui-cap-share = Parte del límite usada
ui-used = Usado en este período
ui-used-unknown = Se desconoce por ahora
ui-cap = Límite
ui-terms = Condiciones
ui-new-cap = Nuevo límite
ui-raise-cap = Aumentar límite

## Dashboard

unnamed-business = la empresa vinculada
verdict-fine = Tus pedidos están llegando a { $business }
verdict-fine-text = Los pedidos nuevos se transmiten en cuanto entran. No tienes que hacer nada.
verdict-fetched = Tus pedidos están listos para { $business }
verdict-fetched-text = El sistema de la empresa pide a la app lo que necesita y se comunicó por última vez { $when }. No tienes que hacer nada.
verdict-idle = No se está transmitiendo nada a { $business }
verdict-idle-text = La app tiene tus pedidos, pero ningún sistema de la empresa los recoge. Si no es lo que esperas, contacta con la empresa.
verdict-unlinked = Esta tienda aún no está vinculada a una empresa
verdict-unlinked-text = La app tiene tus pedidos, pero no los transmite a nadie. Pide una invitación a la empresa con la que trabajas.
verdict-starting = Se están obteniendo tus pedidos
verdict-starting-text = La app está obteniendo de Shopify los pedidos recientes de esta tienda. No tienes que hacer nada.
verdict-stopped = Los pedidos nuevos no se están transmitiendo
verdict-no-access-text = La app no tiene permiso para ver los pedidos de esta tienda. Pregunta a su responsable si debería tenerlo.
verdict-sync-failing = Algunos pedidos pueden retrasarse
verdict-sync-failing-text = La app va con retraso al obtener los pedidos de Shopify y sigue intentándolo. Si esto dura más de una hora, avisa al responsable de la app.
verdict-delayed = Algunos pedidos están tardando en llegar a { $business }
verdict-delayed-text = El sistema de la empresa no lo está aceptando todo en este momento. La app sigue reenviándolo. Si un pedido es urgente, contacta con la empresa.
verdict-disabled = Los pedidos no están llegando a { $business }
verdict-disabled-text = El sistema de la empresa ya no acepta pedidos. Los pedidos nuevos se guardan durante 30 días. Pide a la empresa que vuelva a activar la recepción.
verdict-refused = No todos los pedidos llegaron a { $business }
verdict-refused-text = El sistema de la empresa no aceptó un pedido, o un cambio en uno, y la app dejó de intentarlo. Pide a la empresa que ordene su reenvío.
verdict-view-order = Ver el pedido

sync-stopped = Detenida
sync-delayed = Con retraso
sync-current = Al día
sync-no-access = La app no tiene acceso a los pedidos.
sync-failed = Falló el último intento de obtener los pedidos de Shopify. La app sigue intentándolo.
sync-progress = Pedidos obtenidos: { $fetched } de { $all }.
sync-starting = Empezando a obtener los pedidos.
sync-checked = Comprobado { $when }.
orders-on-day =
    { $count ->
        [one] { $day }: { $number } pedido
       *[other] { $day }: { $number } pedidos
    }

## Connection status

status-connected = Conectada
status-connected-text = Esta tienda está conectada y sigue así aunque nadie abra la app.
status-lacking = Necesita más acceso
status-lacking-text = Esta tienda está conectada, pero a la app le falta un acceso que necesita. Concédelo para continuar.
status-paused = En pausa
status-frozen-text = Shopify congeló esta tienda, lo que suele deberse a una factura sin pagar. La conexión se reanudará sola cuando se resuelva.
status-locked-text = Shopify bloqueó esta tienda. Contacta con la atención al cliente de Shopify. La conexión se reanudará sola cuando se desbloquee la tienda.
status-invalid = Requiere reautorizar
status-invalid-text = Shopify ya no acepta el acceso de la app a esta tienda. Reautorízala para restablecerlo.
status-disconnected = Desconectada
status-disconnected-text = Esta tienda está desconectada. La app no puede leer ni cambiar nada en ella hasta que la conectes.
invitation-summary = { $business } solicita vincular esta tienda. Su personal y sus sistemas podrán ver los datos y los pedidos de la tienda, y usar todo el acceso concedido a esta app. Acepta solo si conoces a esta empresa.

## Scopes

access-read = Ver { $data }
access-write = Ver, modificar y eliminar { $data }
access-storefront = Usar los datos de tu tienda online como un visitante ({ $name })
access-customer = Usar los datos propios de un cliente con sesión iniciada ({ $name })
access-other = Otro acceso, que Shopify llama { $name }
scope-read_orders = Ver los pedidos de los últimos 60 días, con sus artículos, pagos y datos de contacto de los compradores
scope-write_orders = Ver, crear, modificar, cancelar y eliminar pedidos, y cobrar o reembolsar sus pagos
scope-read_all_orders = Ver pedidos de hace más de 60 días
scope-read_customers = Ver clientes y sus datos de contacto, para saber quién hizo cada pedido
scope-write_merchant_managed_fulfillment_orders = Gestionar los envíos de tus propias sucursales: marcar artículos como enviados, agregar seguimiento y retener, mover o cancelar envíos
scope-write_assigned_fulfillment_orders = Marcar como enviados los pedidos asignados a esta app y agregar seguimiento
scope-write_third_party_fulfillment_orders = Gestionar el envío de pedidos en otros servicios de logística
scope-write_app_proxy = Mostrar páginas en tu tienda online
data-assigned_fulfillment_orders = lo que debe enviar esta app
data-cart_transforms = paquetes en el carrito
data-companies = clientes empresariales
data-content = páginas, blogs y comentarios
data-customer_data_erasure = solicitudes de eliminación de datos de clientes
data-customer_events = la navegación de los visitantes en tu tienda
data-customer_merge = fusiones de perfiles de clientes
data-customer_payment_methods = las formas de pago guardadas de los clientes
data-customers = clientes
data-delivery_customizations = opciones de entrega en la pantalla de pago
data-discounts = descuentos
data-draft_orders = pedidos preliminares
data-files = archivos e imágenes
data-fulfillment_constraint_rules = reglas sobre el lugar de envío
data-fulfillments = servicios de logística
data-gift_card_transactions = transacciones de tarjetas de regalo
data-gift_cards = tarjetas de regalo
data-inventory = niveles de inventario
data-inventory_shipments = el inventario entrante
data-inventory_transfers = transferencias de inventario
data-legal_policies = las políticas de la tienda
data-locales = los idiomas de la tienda
data-locations = sucursales
data-marketing_events = campañas de marketing
data-markets = mercados
data-merchant_managed_fulfillment_orders = lo que debe enviarse desde tus propias sucursales
data-metaobject_definitions = tipos de contenido personalizado
data-metaobjects = contenido personalizado
data-online_store_navigation = menús y redireccionamientos de la tienda online
data-online_store_pages = páginas de la tienda online
data-order_edits = ediciones de pedidos
data-own_subscription_contracts = las suscripciones de clientes a través de esta app
data-payment_customizations = opciones de pago en la pantalla de pago
data-payment_mandate = autorizaciones de cobro de los clientes
data-payment_terms = condiciones de pago
data-pixels = píxeles de seguimiento
data-price_rules = reglas de descuento
data-privacy_settings = la configuración de privacidad
data-product_listings = publicaciones de productos
data-products = productos y colecciones
data-publications = lo que se publica en cada canal de ventas
data-purchase_options = opciones de suscripción y de pedido anticipado
data-reports = informes
data-returns = devoluciones
data-script_tags = scripts de tu tienda online
data-shipping = tarifas de envío y empresas de transporte
data-shopify_payments_accounts = tu cuenta de Shopify Payments
data-shopify_payments_disputes = disputas de Shopify Payments
data-shopify_payments_payouts = pagos de Shopify Payments
data-store_credit_account_transactions = transacciones de crédito en tienda
data-store_credit_accounts = el crédito en tienda
data-themes = temas
data-third_party_fulfillment_orders = lo que deben enviar otros servicios de logística
data-translations = traducciones
data-users = cuentas de empleados
data-validations = reglas del carrito y de la pantalla de pago

## Orders

payment-authorized = Autorizado
payment-authorized-text = El dinero está reservado. Captura el pago en el panel de control de Shopify antes de que venza la reserva.
payment-expired = Vencido
payment-expired-text = El pago no se capturó a tiempo o falló. Pide al cliente que vuelva a pagar.
payment-paid = Pagado
payment-paid-text = No se debe nada.
payment-partially_paid = Parcialmente pagado
payment-partially_paid-text = Aún se debe parte del total.
payment-partially_refunded = Parcialmente reembolsado
payment-partially_refunded-text = Se devolvió parte del dinero al cliente.
payment-pending = Pendiente
payment-pending-text = El dinero aún no ha llegado.
payment-refunded = Reembolsado
payment-refunded-text = Se devolvió todo el dinero al cliente.
payment-voided = Anulado
payment-voided-text = Se liberó el dinero reservado, así que no se pagó nada.
progress-cancelled = Cancelado
progress-cancelled-text = El pedido se canceló. No envíes nada más.
progress-closed = Cerrado
progress-closed-text = El pedido está archivado o no tiene nada que enviar.
progress-fulfilled = Preparado
progress-fulfilled-text = Ya se envió todo.
progress-fulfillment_not_required = No requerido
progress-fulfillment_not_required-text = El pedido no tiene nada que enviar.
progress-in_progress = En curso
progress-in_progress-text = Se están preparando los artículos.
progress-on_hold = En espera
progress-on_hold-text = No se puede enviar nada hasta que se libere la retención en el panel de control de Shopify.
progress-partially_fulfilled = Parcialmente preparado
progress-partially_fulfilled-text = Aún quedan artículos por enviar.
progress-request_declined = Solicitud rechazada
progress-request_declined-text = Un servicio de logística rechazó algunos artículos. Consulta el pedido en el panel de control de Shopify.
progress-scheduled = Programado
progress-scheduled-text = Los artículos se enviarán más adelante.
progress-unfulfilled = No preparado
progress-unfulfilled-text = Aún no se ha enviado nada.

order-originally = Originalmente { $amount }
line-ordered = Cantidad pedida: { $number }
line-removed = Eliminado; cantidad pedida: { $number }
shipment-as-above = Igual que arriba
order-remainder-unread = No se pudo leer lo que queda por preparar.
order-own-copy = Esta es la copia del pedido que guarda la app.
order-too-large = Este pedido es demasiado grande para mostrarlo entero. El resto está en el panel de control de Shopify.
obstacle-hold = Los artículos de { $location } están en espera. Para prepararlos, libera la retención en el panel de control de Shopify.
obstacle-hold-because = Los artículos de { $location } están en espera ({ $reasons }). Para prepararlos, libera la retención en el panel de control de Shopify.
obstacle-scheduled = Los artículos de { $location } están programados y aún no se pueden preparar.
obstacle-scheduled-for = Los artículos de { $location } están programados y se podrán preparar a partir del { $when }.
obstacle-incomplete = Los artículos de { $location } no se pudieron enviar como se solicitó. Consulta el pedido en el panel de control de Shopify.
obstacle-service = Los artículos de { $location } los envía un servicio de logística externo. Gestiónalos en el panel de control de Shopify.
obstacle-unexplained = Los artículos de { $location } no se pueden preparar desde esta app. Consulta el pedido en el panel de control de Shopify.
obstacle-hidden = Shopify no permite que esta app envíe algunos de los artículos. Puede que estén en la sucursal de un tercero, como un servicio de logística: consulta el pedido en el panel de control de Shopify.

receipt-received = Recibido
receipt-received-text = { $business } recibió este pedido el { $when }.
receipt-change-coming = Su último cambio se está transmitiendo.
receipt-partly = Recibido en parte
receipt-partly-text = Su último estado no ha llegado a todos los sistemas de la empresa.
receipt-delayed = Con retraso
receipt-delayed-text = { $business } aún no tiene este pedido. Queda guardado y se reenviará.
receipt-refused = No recibido
receipt-refused-text = { $business } no aceptó este pedido. Pídele que ordene su reenvío.
receipt-sending = Transmitiendo
receipt-sending-text = Este pedido se está transmitiendo.
receipt-unknown = Sin registro
receipt-unknown-text = { $business } no figura como destino de este pedido en los últimos 30 días.

## Plans

plan-subscribed = Suscripción activa
plan-subscribed-text = Esta tienda está suscrita a { $plan }.
plan-next-charge = El próximo cargo será el { $date }.
plan-is-test = Es una suscripción de prueba, así que no se cobra nada.
plan-hosted = Gestionado por Shopify
plan-hosted-text = La página de precios de Shopify muestra el plan y la prueba de esta tienda.
plan-trial = Prueba
plan-trial-text =
    { $count ->
        [one] Queda { $number } día de prueba, hasta el { $date }.
       *[other] Quedan { $number } días de prueba, hasta el { $date }.
    }
plan-trial-ended = Prueba finalizada
plan-trial-ended-text = La prueba finalizó el { $date }.
plan-last-known = Esta es la última información conocida.
price-none = Sin cargo fijo
price-monthly = { $amount } cada 30 días
price-annual = { $amount } al año
offer-usage = Uso: { $terms } (hasta { $amount } cada 30 días)
offer-after-year = Se cobra por primera vez cuando termine el año ya pagado, pero puede reemplazar tu plan de inmediato.
offer-free-days =
    { $count ->
        [one] El primer día es gratis.
       *[other] Los primeros { $number } días son gratis.
    }

## Errors

error-bad-input = No se pudieron leer los datos. Recarga la página e inténtalo de nuevo.
error-sign-in = Shopify no pudo confirmar tu identidad. Vuelve a abrir la app desde el panel de control de Shopify.
error-other-app = Esta tienda está conectada mediante otra app. Usa esa, o pide primero al responsable de esta app que desconecte la tienda.
error-needs-access = La app necesita más acceso. Shopify te pedirá que lo confirmes.
error-lacks-access = La app necesita un acceso que esta tienda no ha concedido. Concédelo en la página «Conexión».
error-disconnected = Esta tienda está desconectada, así que la app no puede leer ni cambiar nada en ella.
error-needs-plan = La prueba finalizó. Elige un plan para seguir usando la app.
error-too-many = Hubo demasiadas solicitudes. Espera un momento e inténtalo de nuevo.
error-forbidden = No se permitió esa acción. Si vuelve a ocurrir, avisa al responsable de esta app.
error-not-found = Eso ya no existe. Recarga la página e inténtalo de nuevo.
error-conflict = Algo cambió mientras tanto, así que no se realizó la acción. Recarga la página e inténtalo de nuevo.
error-paused = Shopify congeló o bloqueó esta tienda. Vuelve a abrir la app cuando se resuelva.
error-internal = Hay un error en el servidor de esta app. Avisa a su responsable.
error-unavailable = La app no puede responder ahora. Inténtalo de nuevo en breve.
error-unreachable = No se pudo contactar con Shopify. No se pierde nada; inténtalo de nuevo en breve.
error-throttled = Shopify pide a la app que vaya más despacio. Inténtalo de nuevo en un minuto.
error-outcome-unknown = Shopify no indicó si se realizó la acción. Recarga la página y compruébalo antes de repetirla.
error-shopify-refused = Shopify lo rechazó: { $detail }
error-no-such-order = Ese pedido no existe en esta tienda. Búscalo en la lista de pedidos.
error-order-hidden = Shopify no muestra este pedido: se eliminó o tiene más de 60 días.
error-nothing-chosen = No se eligió nada. Indica una cantidad para al menos un artículo.
error-order-busy = Este pedido se está preparando en otro lugar, así que no se transmitió nada. Comprueba lo que queda.
error-order-changed = Estos artículos se prepararon o cambiaron mientras tanto, así que no se transmitió nada. Comprueba lo que queda.
error-unconfirmed = Estos artículos se transmitieron a Shopify, que no los ha confirmado. Recarga la página en breve y, si tras diez minutos siguen sin preparar, vuelve a transmitirlos.
error-not-active = El plan no se puede comprobar ni cambiar hasta que la conexión de esta tienda esté activa. Consulta la página Conexión.
error-no-such-plan = Ese plan no existe. Recarga la página.
error-subscribed = Esta tienda ya está suscrita. Recarga la página.
error-no-usage = El plan de esta tienda no tiene cargos por uso. Recarga la página.
error-cap = El nuevo límite debe ser mayor que { $detail }. Escribe un importe sin símbolo ni separador de miles.
error-foreign-approval = La página de aprobación de Shopify no está en el panel de control de esta tienda, así que no se abrió. Inténtalo de nuevo.
error-hosted-plans = Los planes se eligen en la página de precios de Shopify.
error-no-plans = Esta app es gratis, así que no hay ningún plan que cambiar.
error-invitation-spent = Esta invitación ya se usó o venció. Pide una nueva.
error-invitation-elsewhere = Esta invitación es para otra tienda o para otro nombre de esta. Pide una para { $detail }.
error-taken = Esta tienda está vinculada aquí a otra empresa. Un administrador de esta app puede transferirla.
error-exit = Este enlace lleva fuera de la app, así que no se abrió. Abre la app desde el panel de control de Shopify.
error-declined = La solicitud se rechazó en Shopify, así que no cambió nada.
error-approval = No se pudo usar la aprobación de Shopify. Sirve una sola vez, durante cinco minutos y en el navegador en el que se inició.

## Pages

page-opening = Abriendo Shopmoor
page-moment = Un momento…
page-reconnecting = Reconectando con Shopify
page-reconnecting-text = La app se abrirá sola. Puede tardar hasta un minuto.
page-stuck = El panel de control de Shopify no respondió. Abre la app desde el panel de control o inténtalo de nuevo.
page-not-opened = No se pudo abrir la app
page-gave-up = Se volvió a iniciar sesión varias veces desde Shopify, sin resultado.
page-not-allowed = Esa dirección no está permitida
page-reauthorizing = Reautorizando
page-reauthorizing-text = Shopify te pedirá que confirmes el acceso de esta app y luego te traerá de vuelta. Si no ocurre nada, continúa aquí.
page-continue = Continuar a Shopify
page-about = Shopmoor conecta tiendas Shopify con los sistemas de una empresa y las mantiene conectadas. Si tienes una tienda, abre Shopmoor desde «Apps» en tu panel de control de Shopify.
page-staff = Acceso del personal
page-too-many = Demasiadas solicitudes
page-bad-invitation = Esta invitación no funciona
page-invitation = Conecta tu tienda
page-invitation-text = { $business } invita a { $shop } a conectarse. Instala Shopmoor en la tienda, vuelve a esta pestaña y revisa la invitación.
page-install = 1. Instalar Shopmoor
page-review = 2. Revisar la invitación
page-not-connected = La tienda no se conectó
page-start-again = Empezar de nuevo
page-disconnected = Esta tienda está desconectada
page-disconnected-text = La tienda { $shop } seguirá desconectada hasta que alguien pulse «Conectar» en la página «Conexión» de la app.
page-connect = Conectar en el panel de control de Shopify
page-detail = Para el responsable de esta app:

## App proxy

proxy-title = Tus pedidos
proxy-sign-in = Inicia sesión para ver tus pedidos.
proxy-no-such-order = Ese pedido no está entre los tuyos.
proxy-no-orders = No tienes pedidos recientes.
proxy-latest = Estos son tus últimos { $number } pedidos.
proxy-unavailable = No se pueden mostrar los pedidos ahora. Inténtalo de nuevo en breve.
