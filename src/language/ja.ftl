### A model-made Japanese translation of en.ftl that no native speaker has reviewed.

## Formats

format-day = { $month }{ $day }日
format-date = { $year }年{ $month }{ $day }日
format-moment = { $date } { $hour }:{ $minute }
format-months = 1月|2月|3月|4月|5月|6月|7月|8月|9月|10月|11月|12月
format-money =
    { $currency ->
        [EUR] { $sign }€{ $amount }
        [GBP] { $sign }£{ $amount }
        [JPY] { $sign }￥{ $amount }
        [CAD] { $sign }CA${ $amount }
        [AUD] { $sign }A${ $amount }
        [USD] { $sign }${ $amount }
       *[other] { $sign }{ $currency }{ "\u00A0" }{ $amount }
    }
format-sentences = { $first }{ $second }
ago-now = たった今
ago-minutes = { $number }分前
ago-hours = { $number }時間前
ago-days = { $number }日前

## Labels

ui-home = ホーム
ui-orders = 注文
ui-connection = 接続
ui-plan = プラン
ui-loading = 読み込み中
ui-try-again = 再試行
ui-cancel = キャンセル
ui-search = 検索
ui-status = ステータス
ui-none = なし
ui-pages = ページ
ui-page-number = { $value }ページ
ui-previous = 前へ
ui-next = 次へ
ui-not-found = ページが見つかりません
ui-not-found-text = このアドレスにページはありません。
ui-notices = 接続に関するお知らせ
ui-reconnecting = Shopifyに再接続しています。最大1分ほどかかります。
ui-review-connection = 接続を確認
ui-choose-plan = プランを選択
ui-admin-silent = Shopify管理画面から応答がありませんでした。ページを再読み込みして、もう一度お試しください。
ui-access-unchanged = Shopify管理画面でこのアクセス権を変更できませんでした。もう一度お試しください。
ui-offline = アプリのサーバーに接続できませんでした。インターネット接続を確認して、もう一度お試しください。
ui-unreadable = サーバーの応答を読み取れませんでした。ページを再読み込みして、もう一度お試しください。

ui-orders-waiting = 発送待ちの注文
ui-view-waiting = 発送待ちの注文を表示
ui-order-sync = 注文の同期
ui-orders-fetched = 取得済みの注文
ui-orders-by-day = 日別の注文数
ui-no-recent-orders = 過去{ $value }日間の注文はありません。
ui-not-updating = このページの更新は停止しています。再読み込みしてください。
ui-review-plan = プランを確認
ui-shop = ストア
ui-shop-details = ストアの詳細
ui-refresh-details = 詳細を更新
ui-details-refreshed = ストアの詳細を更新しました
ui-name = 名前
ui-email = メール
ui-currency = 通貨
ui-time-zone = タイムゾーン
ui-shopify-plan = Shopifyプラン

ui-linked-to = 連携先
ui-not-linked = 連携先はまだありません。事業者から招待を受けると連携できます。
ui-connect = 接続する
ui-connected = ストアを接続しました
ui-check-now = 今すぐ確認
ui-connection-works = 接続は正常です
ui-reauthorize = 再承認
ui-disconnect = 接続を解除
ui-disconnect-question = このストアの接続を解除しますか？
ui-disconnect-consequence = アプリのアクセス権が削除され、注文を受信しなくなります。ここからいつでも再接続できます。
ui-disconnected = ストアの接続を解除しました
ui-access = アクセス権
ui-access-needed = このアクセス権を許可するまで、アプリは動作しません。
ui-grant-access = アクセスを許可
ui-missing = 不足
ui-granted = 許可済み
ui-not-granted = 未許可
ui-optional-access = 任意のアクセス権
ui-state = 状態
ui-action = 操作
ui-grant = 許可
ui-revoke = 取り消す
ui-access-granted = アクセスを許可しました
ui-access-revoked = アクセス権を取り消しました
ui-invitation = 招待
ui-business = 事業者
ui-invited-by = 招待者
ui-accept-invitation = 招待を承諾
ui-invitation-accepted = 招待を承諾しました
ui-not-now = 後で

ui-search-orders = 注文番号で検索
ui-all = すべて
ui-waiting = 発送待ち
ui-fulfilled = 発送済み
ui-cancelled = キャンセル済み
ui-closed = クローズ済み
ui-no-orders = 注文はまだありません。アプリがShopifyから取得すると、ここに表示されます。
ui-no-order-matches = 一致する注文はありません。古い注文は、注文番号を省略せずに入力してください。
ui-order = 注文
ui-order-named = 注文 { $value }
ui-all-orders = すべての注文
ui-placed = 注文日
ui-total = 合計
ui-payment = 支払い
ui-fulfilment = 発送状況
ui-test-order = テスト注文
ui-shopify-id = Shopify ID
ui-handover = 連携状況
ui-items = アイテム
ui-item = アイテム
ui-price = 価格
ui-quantity = 数量
ui-items-unknown = この注文のアイテムは不明です。
ui-shipments = 発送履歴
ui-fulfilled-on = 発送日
ui-tracking = 追跡情報
ui-track = 追跡
ui-fulfil = 発送
ui-fulfil-from = { $value }から発送
ui-left = 残り
ui-quantity-of = { $value }の数量
ui-tracking-number = 追跡番号
ui-carrier = 配送業者
ui-tracking-url = 追跡URL
ui-notify-customer = お客様に発送通知メールを送信する
ui-fulfil-items = アイテムを発送
ui-items-fulfilled = アイテムを発送済みにしました

ui-no-charge = このアプリは無料のため、プランを選ぶ必要はありません。
ui-subscription = サブスクリプション
ui-locked = アプリを引き続き使うには、プランを選択してください。その間もストアは接続されたままで、データは失われません。
ui-see-plans = プランを表示
ui-subscribe = プランを契約
ui-upgrade = アップグレード
ui-downgrade = ダウングレード
ui-switch = 切り替え
ui-current-plan = 現在のプラン
ui-end-subscription = 解約する
ui-end-question = このサブスクリプションを解約しますか？
ui-end-consequence = Shopifyからの請求はすぐに停止します。いつでも再登録できます。
ui-end-locks = アプリはすぐにロックされ、今期の残りの期間分は返金されません。
ui-subscription-ended = 解約しました
ui-usage = 従量課金
ui-near-cap = 利用額が上限に達しているか、近づいています。上限を超える分は請求できないため、このストアの処理が滞る場合があります。
ui-cap-share = 上限に対する利用率
ui-used = 今期の利用額
ui-used-unknown = 現在確認できません
ui-cap = 上限
ui-terms = 条件
ui-new-cap = 新しい上限
ui-raise-cap = 上限を引き上げる

## Dashboard

unnamed-business = 連携先のシステム
verdict-fine = 注文は{ $business }に届いています
verdict-fine-text = 新しい注文は入りしだい送信されます。対応は不要です。
verdict-fetched = { $business }が注文を取得できる状態です
verdict-fetched-text = 連携先のシステムが必要な情報を自動で取得します（最終アクセス：{ $when }）。対応は不要です。
verdict-idle = { $business }には何も送信されていません
verdict-idle-text = アプリには注文がありますが、連携先のどのシステムも受け取っていません。受け取られるはずの場合は、連携先にお問い合わせください。
verdict-unlinked = このストアはまだ事業者と連携していません
verdict-unlinked-text = アプリには注文がありますが、どこにも送信されていません。取引先の事業者に招待の送信を依頼してください。
verdict-starting = 注文を取得しています
verdict-starting-text = このストアの最近の注文をShopifyから取得しています。対応は不要です。
verdict-stopped = 新しい注文が送信されていません
verdict-no-access-text = アプリにはこのストアの注文を閲覧する権限がありません。権限が必要かどうか、アプリの運営者に確認してください。
verdict-sync-failing = 一部の注文が遅れる可能性があります
verdict-sync-failing-text = Shopifyからの注文の取得が遅れており、再試行しています。1時間以上続く場合は、アプリの運営者に連絡してください。
verdict-delayed = { $business }への注文の送信が一部遅れています
verdict-delayed-text = 現在、連携先のシステムが一部のデータを受け付けていません。アプリは再送信を続けています。急ぎの注文がある場合は、連携先に連絡してください。
verdict-disabled = 注文が{ $business }に届いていません
verdict-disabled-text = 連携先のシステムが受信を停止しています。新しい注文は30日間保管されます。連携先に受信の再開を依頼してください。
verdict-refused = { $business }に届いていない注文があります
verdict-refused-text = 連携先のシステムが注文またはその変更を受け付けず、アプリは再試行を停止しました。連携先に再送信の手配を依頼してください。
verdict-view-order = 注文を表示

sync-stopped = 停止中
sync-delayed = 遅延
sync-current = 最新
sync-no-access = アプリに注文へのアクセス権がありません。
sync-failed = 前回、Shopifyからの注文の取得に失敗しました。再試行を続けています。
sync-progress = { $all }件中{ $fetched }件の注文を取得しました。
sync-starting = 注文の取得を開始しています。
sync-checked = 最終確認：{ $when }
orders-on-day = { $day }：注文{ $number }件

## Connection status

status-connected = 接続済み
status-connected-text = このストアは接続されています。アプリを開いていない間も接続は維持されます。
status-lacking = アクセス権が不足
status-lacking-text = このストアは接続されていますが、アプリに必要なアクセス権が不足しています。続けるには許可してください。
status-paused = 一時停止中
status-frozen-text = Shopifyがこのストアを凍結しています。多くの場合、請求の未払いが原因です。解決すると、接続は自動的に再開されます。
status-locked-text = Shopifyがこのストアをロックしています。Shopifyサポートにお問い合わせください。ロックが解除されると、接続は自動的に再開されます。
status-invalid = 再承認が必要
status-invalid-text = このストアへのアプリのアクセス権がShopifyで無効になりました。復旧するには再承認してください。
status-disconnected = 接続解除済み
status-disconnected-text = このストアは接続が解除されています。接続するまで、アプリはストアのデータを閲覧することも変更することもできません。
invitation-summary = { $business }がこのストアとの連携を求めています。承諾すると、この事業者のスタッフとシステムは、ストアの詳細と注文を閲覧し、このアプリに許可されたすべてのアクセス権を使えるようになります。知っている事業者の場合のみ承諾してください。

## Scopes

access-read = { $data }の閲覧
access-write = { $data }の閲覧、変更、削除
access-storefront = 訪問者と同じ範囲でのストアフロントのデータの利用（{ $name }）
access-customer = ログイン中のお客様本人のデータの利用（{ $name }）
access-other = その他のアクセス権（Shopifyでの名称：{ $name }）
scope-read_orders = 過去60日間の注文と、そのアイテム、支払い、購入者の連絡先の閲覧
scope-write_orders = 注文の閲覧、作成、変更、キャンセル、削除と、支払いの確定や返金
scope-read_all_orders = 60日より前の注文の閲覧
scope-read_customers = 注文と注文者を照合するための、お客様情報と連絡先の閲覧
scope-write_merchant_managed_fulfillment_orders = 自社ロケーションからの発送の管理（発送済みへの変更、追跡情報の追加、発送の保留・移動・キャンセル）
scope-write_assigned_fulfillment_orders = このアプリに割り当てられた注文の発送済みへの変更と、追跡情報の追加
scope-write_third_party_fulfillment_orders = 他のフルフィルメントサービスが扱う注文の発送の管理
scope-write_app_proxy = オンラインストアでのページの表示
data-assigned_fulfillment_orders = このアプリが発送する注文
data-cart_transforms = カート内のバンドル
data-companies = 法人のお客様
data-content = ページ、ブログ、コメント
data-customer_data_erasure = お客様データの消去リクエスト
data-customer_events = ストア訪問者の閲覧行動
data-customer_merge = お客様プロフィールの統合
data-customer_payment_methods = お客様の保存済み決済方法
data-customers = お客様情報
data-delivery_customizations = チェックアウト時の配送オプション
data-discounts = ディスカウント
data-draft_orders = 下書き注文
data-files = ファイルと画像
data-fulfillment_constraint_rules = 発送元を決めるルール
data-fulfillments = フルフィルメントサービス
data-gift_card_transactions = ギフトカードの取引
data-gift_cards = ギフトカード
data-inventory = 在庫数
data-inventory_shipments = 入荷予定の在庫
data-inventory_transfers = 在庫転送
data-legal_policies = ストアのポリシー
data-locales = ストアの言語
data-locations = ロケーション
data-marketing_events = マーケティングキャンペーン
data-markets = マーケット
data-merchant_managed_fulfillment_orders = 自社ロケーションから発送する注文
data-metaobject_definitions = カスタムコンテンツの種類
data-metaobjects = カスタムコンテンツ
data-online_store_navigation = オンラインストアのメニューとリダイレクト
data-online_store_pages = オンラインストアのページ
data-order_edits = 注文の編集内容
data-own_subscription_contracts = このアプリを通じたお客様のサブスクリプション
data-payment_customizations = チェックアウト時の決済オプション
data-payment_mandate = お客様の後日請求への同意
data-payment_terms = 支払い条件
data-pixels = トラッキングピクセル
data-price_rules = ディスカウントのルール
data-privacy_settings = プライバシー設定
data-product_listings = 商品リスト
data-products = 商品とコレクション
data-publications = 各販売チャネルでの公開内容
data-purchase_options = サブスクリプションと予約注文のオプション
data-reports = レポート
data-returns = 返品
data-script_tags = オンラインストアのスクリプト
data-shipping = 送料と配送業者
data-shopify_payments_accounts = Shopify ペイメントのアカウント
data-shopify_payments_disputes = Shopify ペイメントの異議申し立て
data-shopify_payments_payouts = Shopify ペイメントの入金
data-store_credit_account_transactions = ストアクレジットの取引
data-store_credit_accounts = ストアクレジット
data-themes = テーマ
data-third_party_fulfillment_orders = 他のフルフィルメントサービスが発送する注文
data-translations = 翻訳
data-users = スタッフアカウント
data-validations = カートとチェックアウトのルール

## Orders

payment-authorized = オーソリ済み
payment-authorized-text = 代金は確保されています。期限が切れる前に、Shopify管理画面で支払いを確定してください。
payment-expired = 期限切れ
payment-expired-text = 支払いが期限内に確定されなかったか、失敗しました。お客様に再度の支払いを依頼してください。
payment-paid = 支払い済み
payment-paid-text = 未払いの金額はありません。
payment-partially_paid = 一部支払い済み
payment-partially_paid-text = 合計金額の一部が未払いです。
payment-partially_refunded = 一部返金済み
payment-partially_refunded-text = お客様に一部を返金しました。
payment-pending = 保留中
payment-pending-text = 代金はまだ届いていません。
payment-refunded = 返金済み
payment-refunded-text = お客様に全額を返金しました。
payment-voided = 無効
payment-voided-text = 代金の確保が解除されたため、支払いは行われていません。
progress-cancelled = キャンセル済み
progress-cancelled-text = 注文はキャンセルされました。これ以上発送しないでください。
progress-closed = クローズ済み
progress-closed-text = 注文はアーカイブ済みか、発送するものがありません。
progress-fulfilled = 発送済み
progress-fulfilled-text = すべて発送されました。
progress-fulfillment_not_required = 不要
progress-fulfillment_not_required-text = この注文には発送するものがありません。
progress-in_progress = 進行中
progress-in_progress-text = アイテムを準備しています。
progress-on_hold = 保留中
progress-on_hold-text = Shopify管理画面で保留を解除するまで、発送できません。
progress-partially_fulfilled = 一部発送済み
progress-partially_fulfilled-text = 未発送のアイテムがあります。
progress-request_declined = リクエスト拒否
progress-request_declined-text = フルフィルメントサービスが一部のアイテムを拒否しました。Shopify管理画面で注文を確認してください。
progress-scheduled = スケジュール済み
progress-scheduled-text = アイテムは後日発送される予定です。
progress-unfulfilled = 未発送
progress-unfulfilled-text = まだ何も発送されていません。

order-originally = 当初の金額：{ $amount }
line-ordered = 注文数：{ $number }
line-removed = 削除済み（注文数：{ $number }）
shipment-as-above = 同上
order-remainder-unread = 未発送のアイテムを取得できませんでした。
order-own-copy = これはアプリに保存されている注文のコピーです。
order-too-large = この注文は大きすぎるため、すべてを表示できません。残りはShopify管理画面で確認してください。
obstacle-hold = { $location }のアイテムは保留中です。発送するには、Shopify管理画面で保留を解除してください。
obstacle-hold-because = { $location }のアイテムは保留中です（{ $reasons }）。発送するには、Shopify管理画面で保留を解除してください。
obstacle-scheduled = { $location }のアイテムはスケジュール済みのため、まだ発送できません。
obstacle-scheduled-for = { $location }のアイテムはスケジュール済みで、{ $when }から発送できます。
obstacle-incomplete = { $location }のアイテムはリクエストどおりに発送できませんでした。Shopify管理画面で注文を確認してください。
obstacle-service = { $location }のアイテムは外部のフルフィルメントサービスが発送します。Shopify管理画面で管理してください。
obstacle-unexplained = { $location }のアイテムはこのアプリから発送できません。Shopify管理画面で注文を確認してください。
obstacle-hidden = 一部のアイテムは、このアプリからの発送がShopifyで許可されていません。フルフィルメントサービスなど、外部のロケーションにある可能性があります。Shopify管理画面で注文を確認してください。

receipt-received = 受信済み
receipt-received-text = { $business }は{ $when }にこの注文を受信しました。
receipt-change-coming = 最新の変更を送信中です。
receipt-partly = 一部受信済み
receipt-partly-text = 最新の状態が、連携先の一部のシステムに届いていません。
receipt-delayed = 遅延
receipt-delayed-text = { $business }にはこの注文がまだ届いていません。注文は保管され、再送信されます。
receipt-refused = 未受信
receipt-refused-text = { $business }はこの注文を受け付けませんでした。連携先に再送信の手配を依頼してください。
receipt-sending = 送信中
receipt-sending-text = この注文を送信しています。
receipt-unknown = 記録なし
receipt-unknown-text = { $business }には、過去30日間この注文は送信されていません。

## Plans

plan-subscribed = 登録済み
plan-subscribed-text = このストアは{ $plan }に登録しています。
plan-next-charge = 次回の請求日は{ $date }です。
plan-is-test = テストのため、請求は発生しません。
plan-hosted = Shopifyが管理
plan-hosted-text = このストアのプランと無料体験は、Shopifyの料金ページで確認できます。
plan-trial = 無料体験
plan-trial-text = 無料体験は残り{ $number }日（{ $date }まで）です。
plan-trial-ended = 無料体験終了
plan-trial-ended-text = 無料体験は{ $date }に終了しました。
plan-last-known = これは最後に確認できた情報です。
price-none = 固定料金なし
price-monthly = 30日ごとに{ $amount }
price-annual = 年額{ $amount }
offer-usage = 従量課金：{ $terms }（30日ごとに最大{ $amount }）
offer-after-year = 初回の請求は支払い済みの1年間が終わったときですが、プランはすぐに切り替わる場合があります。
offer-free-days = 最初の{ $number }日間は無料です。

## Errors

error-bad-input = 内容を読み取れませんでした。ページを再読み込みして、もう一度お試しください。
error-sign-in = Shopifyで本人確認ができませんでした。Shopify管理画面からアプリを開き直してください。
error-other-app = このストアは別のアプリで接続されています。そのアプリを使うか、先にこのアプリの運営者に接続の解除を依頼してください。
error-needs-access = アプリに追加のアクセス権が必要です。Shopifyの確認画面が表示されます。
error-lacks-access = アプリに必要なアクセス権が、このストアで許可されていません。「接続」ページで許可してください。
error-disconnected = このストアは接続が解除されているため、アプリはデータを閲覧することも変更することもできません。
error-needs-plan = 無料体験は終了しました。アプリを引き続き使うには、プランを選択してください。
error-too-many = リクエストが多すぎます。少し待ってから、もう一度お試しください。
error-forbidden = この操作は許可されませんでした。繰り返し発生する場合は、アプリの運営者に連絡してください。
error-not-found = 対象はすでに存在しません。ページを再読み込みして、もう一度お試しください。
error-conflict = 操作中に変更があったため、実行されませんでした。ページを再読み込みして、もう一度お試しください。
error-paused = Shopifyがこのストアを凍結またはロックしています。解決してから、アプリを開き直してください。
error-internal = アプリのサーバーで障害が発生しています。運営者に連絡してください。
error-unavailable = 現在、アプリが応答できません。しばらくしてから、もう一度お試しください。
error-unreachable = Shopifyに接続できませんでした。データは失われていません。しばらくしてから、もう一度お試しください。
error-throttled = Shopifyがアプリのリクエストを制限しています。1分後にもう一度お試しください。
error-outcome-unknown = 操作が完了したかどうか、Shopifyから応答がありませんでした。やり直す前に、ページを再読み込みして確認してください。
error-shopify-refused = Shopifyに拒否されました：{ $detail }
error-no-such-order = このストアに該当する注文はありません。注文の一覧から探してください。
error-order-hidden = この注文はShopifyから取得できません。削除されたか、60日より前の注文です。
error-nothing-chosen = 何も選択されていません。1つ以上のアイテムに数量を入力してください。
error-order-busy = この注文は他で発送処理中のため、何も送信されませんでした。残りのアイテムを確認してください。
error-order-changed = これらのアイテムはすでに発送または変更されているため、何も送信されませんでした。残りのアイテムを確認してください。
error-unconfirmed = これらのアイテムの情報をShopifyに送信しましたが、まだ確認が取れていません。しばらくしてから再読み込みし、10分たっても未発送のままなら、もう一度送信してください。
error-not-active = このストアの接続が有効になるまで、プランの確認や変更はできません。「接続」ページを確認してください。
error-no-such-plan = 該当するプランはありません。ページを再読み込みしてください。
error-subscribed = このストアはすでに登録済みです。ページを再読み込みしてください。
error-no-usage = このストアのプランに従量課金はありません。ページを再読み込みしてください。
error-cap = 新しい上限は{ $detail }より大きくする必要があります。通貨記号や桁区切りを付けずに金額を入力してください。
error-foreign-approval = Shopifyの承認ページがこのストアの管理画面のものではないため、開きませんでした。もう一度お試しください。
error-hosted-plans = プランはShopifyの料金ページで選択します。
error-no-plans = このアプリは無料のため、変更するプランはありません。
error-invitation-spent = この招待は使用済みか、期限切れです。新しい招待を依頼してください。
error-invitation-elsewhere = この招待は、別のストア宛てか、このストアの別の名前宛てです。{ $detail }宛ての招待を依頼してください。
error-taken = このストアは、このアプリで別の事業者と連携しています。アプリの管理者が連携先を変更できます。
error-exit = このリンクはアプリの外部に移動するため、開きませんでした。Shopify管理画面からアプリを開いてください。
error-declined = Shopifyでリクエストが拒否されたため、何も変更されていません。
error-approval = Shopifyの承認を使用できませんでした。承認は、手続きを始めたブラウザで、5分以内に1回だけ有効です。

## Pages

page-opening = Shopmoorを開いています
page-moment = 少々お待ちください…
page-reconnecting = Shopifyに再接続しています
page-reconnecting-text = アプリは自動的に開きます。最大1分ほどかかります。
page-stuck = Shopify管理画面から応答がありませんでした。管理画面からアプリを開くか、もう一度お試しください。
page-not-opened = アプリを開けませんでした
page-gave-up = Shopifyからのログインを数回やり直しましたが、解決しませんでした。
page-not-allowed = このアドレスは許可されていません
page-reauthorizing = 再承認しています
page-reauthorizing-text = Shopifyでこのアプリのアクセス権を承認すると、元の画面に戻ります。画面が切り替わらない場合は、こちらから進んでください。
page-continue = Shopifyに進む
page-about = Shopmoorは、Shopifyストアを事業者のシステムに接続し、その接続を維持します。ストアを運営している方は、Shopify管理画面の「アプリ」から開いてください。
page-staff = スタッフログイン
page-too-many = リクエストが多すぎます
page-bad-invitation = この招待は使用できません
page-invitation = ストアを接続する
page-invitation-text = { $business }から{ $shop }に接続の招待が届いています。ストアにShopmoorをインストールしてから、このタブに戻って招待を確認してください。
page-install = 1. Shopmoorをインストール
page-review = 2. 招待を確認
page-not-connected = ストアは接続されませんでした
page-start-again = 最初からやり直す
page-disconnected = このストアは接続が解除されています
page-disconnected-text = アプリの「接続」ページで「接続する」を押すまで、{ $shop }の接続は解除されたままです。
page-connect = Shopify管理画面で接続する
page-detail = アプリの運営者向け：

## App proxy

proxy-title = ご注文履歴
proxy-sign-in = ご注文を確認するには、ログインしてください。
proxy-no-such-order = 該当するご注文はありません。
proxy-no-orders = 最近のご注文はありません。
proxy-latest = 直近{ $number }件のご注文です。
proxy-unavailable = 現在、ご注文を表示できません。しばらくしてから、もう一度お試しください。
