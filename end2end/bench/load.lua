-- For wrk: counts every reply that is not 2xx, since wrk's own count passes over redirects.
-- Given a file of "signature body" lines and a prefix for ids, it posts those in turn, each as a new delivery.
-- A third argument ends every body, so that many large bodies need no large file.
local threads, deliveries, sent, prefix, ending = {}, {}, 0, nil, ""
failures = 0

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  if not args[1] then
    local same = wrk.format()
    request = function() return same end
    return
  end
  prefix, ending = args[2], args[3] or ""
  for line in io.lines(args[1]) do
    local signature, body = line:match("^(%S+) (.*)$")
    table.insert(deliveries, { signature = signature, body = body })
  end
end

function request()
  sent = sent + 1
  local delivery = deliveries[sent % #deliveries + 1]
  wrk.headers["X-Shopify-Hmac-Sha256"] = delivery.signature
  wrk.headers["X-Shopify-Webhook-Id"] = string.format("%08x-%s-%d", math.random(0x7fffffff), prefix, sent)
  return wrk.format("POST", nil, nil, delivery.body .. ending)
end

function response(status)
  if status < 200 or status > 299 then failures = failures + 1 end
end

function done(summary)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.timeout
  for _, thread in ipairs(threads) do failed = failed + thread:get("failures") end
  io.write(string.format("RESULT %d %d %d\n", summary.requests, summary.duration, failed))
end
