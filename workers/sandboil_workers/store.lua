-- Every change to a record.
--
-- A record moves waiting > running > done, failed or dismissed. Its current `stage` has `steps`
-- steps: `next` is the first never handed out, and those handed out hold a lease until done.
-- A record `needs` others (a job its datasets and jobs, an export its job), and is among their
-- `users`. A job that is dismissed while others build on it is `retained` until the last has gone.

local ACTIVE, USED, EXPIRY = prefix .. 'active', prefix .. 'used', prefix .. 'expiry'
local EXPORT_MS, DISMISSED_MS = 3600 * 1000, 7 * 24 * 3600 * 1000

local function needs(id) return cjson.decode(get(id, 'needs') or '[]') end
local function users(id) return redis.call('SMEMBERS', key(id, 'users')) end

-- A message is its English, and its code with values as JSON.
local function say(id, message) set(id, 'message', message.english, 'coded', message.coded) end
local function fixed(english, code)
  return { english = english, coded = '{"code":"' .. code .. '","values":{}}' }
end

-- Version 0.1.0 fixed a record's retention, as `keep_ms`, and did not count its bytes.
local function upgrade(id)
  local keep, ends = get(id, 'keep_ms'), redis.call('ZSCORE', EXPIRY, id)
  if not keep then return false end
  redis.call('HDEL', key(id), 'keep_ms')
  for _, name in ipairs(redis.call('SMEMBERS', key(id, 'pieces'))) do
    charge(id, measure(id, name))
  end
  if ends and get(id, 'kind') ~= 'export' then
    redis.call('ZADD', USED, whole(ends - keep), id)
    if get(id, 'state') ~= 'dismissed' then redis.call('ZREM', EXPIRY, id) end
  end
  return true
end

-- Note a use of this, and so of all that it needs.
local function touch(id)
  local state = get(id, 'state')
  if not state then return end
  upgrade(id)
  redis.call('ZADD', USED, whole(now), id)
  local term = (get(id, 'kind') == 'export' and EXPORT_MS) or (state == 'dismissed' and DISMISSED_MS)
  if term then redis.call('ZADD', EXPIRY, whole(now + term), id) end
  for _, needed in ipairs(needs(id)) do touch(needed) end
end

local function stop(id)
  redis.call('SREM', ACTIVE, id)
  redis.call('DEL', key(id, 'leases'), key(id, 'tries'))
  local owner, kind = get(id, 'owner'), get(id, 'kind')
  if kind then redis.call('SREM', owned(owner, 'unfinished:' .. kind), id) end
end

local purge, release
local purged = {} -- the datasets and jobs that this operation removed

-- What was kept only for others' sake goes with the last of them.
local function tidy(id)
  if get(id, 'unwanted') and #users(id) == 0 then purge(id) end
  if get(id, 'retained') and #users(id) == 0 then
    redis.call('HDEL', key(id), 'retained')
    drop_pieces(id, '')
    release(id)
  end
end

-- Let go of what this needs.
release = function(id, but_for_inline)
  local needed = needs(id)
  redis.call('HDEL', key(id), 'needs')
  for _, other in ipairs(needed) do
    if but_for_inline and get(other, 'unwanted') and not get(other, 'hidden') then
      set(id, 'needs', cjson.encode({ other }))
    else
      redis.call('SREM', key(other, 'users'), id)
      tidy(other)
    end
  end
end

local function unlist(id)
  local owner, kind, once = get(id, 'owner'), get(id, 'kind'), get(id, 'once')
  if kind then redis.call('ZREM', owned(owner, kind), id) end
  if once then redis.call('DEL', once) end
  redis.call('HDEL', key(id), 'once')
end

purge = function(id)
  for _, user in ipairs(users(id)) do purge(user) end
  local kind = get(id, 'kind')
  if kind == 'dataset' or kind == 'job' then table.insert(purged, { id = id, kind = kind }) end
  stop(id)
  unlist(id)
  release(id)
  drop_pieces(id, '')
  charge(id, -tonumber(get(id, 'bytes') or 0)) -- of pieces that were lost or changed
  redis.call('DEL', key(id), key(id, 'users'))
  redis.call('ZREM', EXPIRY, id)
  redis.call('ZREM', USED, id)
end

-- A dataset that jobs still use is hidden, and goes with the last of them.
local function remove(id)
  if get(id, 'kind') ~= 'dataset' or #users(id) == 0 then return purge(id) end
  unlist(id)
  set(id, 'unwanted', 1, 'hidden', 1)
end

local function finish(id, state, message)
  local kind, had_results = get(id, 'kind'), get(id, 'state') == 'done' or get(id, 'retained')
  if unfinished(id) then
    redis.call('HINCRBY', prefix .. 'totals', kind .. '/' .. state, 1)
    redis.call('HINCRBY', prefix .. 'totals', kind .. '/ms', whole(now - get(id, 'created')))
    set(id, 'finished', whole(now))
  end
  stop(id)
  set(id, 'state', state, 'updated', whole(now))
  say(id, message)
  if state == 'done' then
    set(id, 'progress', 100)
    drop_pieces(id, '^scratch/')
  elseif kind == 'dataset' then -- its problems say why it failed
    for _, pattern in ipairs({ '^scratch/', '^ground/', '^logs/', '^layer/' }) do drop_pieces(id, pattern) end
  else
    -- Its exports go. Jobs that wait for it are left to fail, with its message.
    for _, user in ipairs(users(id)) do
      if get(user, 'kind') ~= 'job' then purge(user) end
    end
    if had_results and #users(id) > 0 then
      set(id, 'retained', 1)
    else
      -- A failed job keeps what shows why: its inputs, and the report on its inline boreholes.
      drop_pieces(id, '', state == 'failed' and 'inputs')
      if kind == 'job' then release(id, state == 'failed') end
    end
  end
  touch(id)
end

-- How many steps could be handed out now.
local function claimable(id)
  if not unfinished(id) then return 0 end
  for _, needed in ipairs(needs(id)) do
    if unfinished(needed) then return 0 end
  end
  local lapsed = redis.call('ZCOUNT', key(id, 'leases'), '-inf', whole(now))
  return get(id, 'steps') - get(id, 'next') + lapsed
end

-- Whether the step is still to be done. Whoever finishes it first counts; steps are idempotent.
local function still_to_do(step)
  return get(step.id, 'state') == 'running' and tonumber(get(step.id, 'stage')) == step.stage
    and redis.call('ZSCORE', key(step.id, 'leases'), step.step) ~= false
end

-- An upload has only an owner so far. Its entry in EXPIRY is what cleans up after it.
function operations.receiving()
  if given.again and not get(given.id, 'owner') then return false end
  set(given.id, 'owner', given.owner)
  redis.call('ZADD', EXPIRY, whole(now + given.keep_ms), given.id)
  return true
end

-- What an earlier request with the same idempotency key made.
function operations.earlier()
  local id = given.once and redis.call('GET', owned(given.owner, 'once:' .. given.once))
  if not id then return false end
  return get(id, 'fingerprint') == given.fingerprint and { id = id } or { refused = 'reused' }
end

function operations.submit()
  local id, earlier = given.id, operations.earlier()
  if earlier then return earlier end
  if get(id, 'state') then return { id = id } end
  local open_ones = owned(given.owner, 'unfinished:' .. given.kind)
  if redis.call('SCARD', open_ones) >= given.most then return { refused = 'busy' } end
  for _, needed in ipairs(given.needs) do
    local state = get(needed, 'state')
    if not state or state == 'dismissed' or get(needed, 'hidden') then return { refused = 'gone' } end
  end
  set(id, 'kind', given.kind, 'owner', given.owner, 'spec', given.spec, 'state', 'waiting',
    'progress', 0, 'stage', 0, 'steps', 1, 'next', 0, 'done', 0,
    'created', whole(now), 'updated', whole(now), 'kicked', whole(now),
    'request_id', given.request_id)
  if given.title then set(id, 'title', given.title) end
  redis.call('ZREM', EXPIRY, id)
  say(id, fixed('Waiting', 'store.waiting'))
  if #given.needs > 0 then set(id, 'needs', cjson.encode(given.needs)) end
  for _, needed in ipairs(given.needs) do redis.call('SADD', key(needed, 'users'), id) end
  if given.listed then
    local micros = clock[1] .. string.format('%06d', clock[2])
    redis.call('ZADD', owned(given.owner, given.kind), micros, id)
  elseif given.kind == 'dataset' then
    set(id, 'unwanted', 1) -- inline boreholes, which last as long as their job
  end
  if given.once then
    local once = owned(given.owner, 'once:' .. given.once)
    redis.call('SET', once, id)
    set(id, 'once', once, 'fingerprint', given.fingerprint)
  end
  redis.call('SADD', open_ones, id)
  redis.call('SADD', ACTIVE, id)
  touch(id)
  return { id = id }
end

function operations.claim()
  local id, leases = given.id, key(given.id, 'leases')
  if claimable(id) == 0 then return false end
  local step = redis.call('ZRANGEBYSCORE', leases, '-inf', whole(now), 'LIMIT', 0, 1)[1]
    or redis.call('HINCRBY', key(id), 'next', 1) - 1
  redis.call('ZADD', leases, whole(now + given.lease_ms), step)
  redis.call('HSETNX', key(id), 'started', whole(now))
  set(id, 'state', 'running', 'kicked', whole(now))
  local tries = redis.call('HINCRBY', key(id, 'tries'), step, 1)
  return { stage = tonumber(get(id, 'stage')), step = tonumber(step), tries = tries }
end

function operations.renew()
  if not still_to_do(given) then return false end
  redis.call('ZADD', key(given.id, 'leases'), whole(now + given.lease_ms), given.step)
  return true
end

-- Store a step's pieces and count it. Returns the work that now has steps to hand out.
function operations.commit()
  local id, counts = given.id, still_to_do(given)
  for name, staged in pairs(given.staged) do
    if counts then rename_piece(id, staged, name) else drop_piece(id, staged) end
  end
  if not counts then return {} end
  redis.call('ZREM', key(id, 'leases'), given.step)
  local done, steps = redis.call('HINCRBY', key(id), 'done', 1), tonumber(get(id, 'steps'))
  local progress = math.floor(given.from + (given.to - given.from) * done / steps)
  set(id, 'progress', math.min(progress, 99), 'updated', whole(now))
  say(id, given.doing)
  if done < steps then return {} end
  if given.facts then
    set(id, 'facts', given.facts)
    finish(id, given.failure and 'failed' or 'done', given.failure or fixed('Done', 'stage.done'))
    return { wake = users(id) }
  end
  redis.call('DEL', key(id, 'tries'))
  set(id, 'stage', given.stage + 1, 'steps', given.following, 'next', 0, 'done', 0)
  say(id, given.next_doing)
  return { opened = given.following }
end

-- An outage is not the step's fault, so this try does not count. Its lease is left to lapse.
function operations.postpone()
  if not still_to_do(given) then return {} end
  redis.call('HINCRBY', key(given.id, 'tries'), given.step, -1)
  say(given.id, given.cause)
  return {}
end

function operations.fail()
  if not still_to_do(given) then return {} end
  finish(given.id, 'failed', given.failure)
  return { wake = users(given.id) }
end

function operations.dismiss()
  if get(given.id, 'state') then finish(given.id, 'dismissed', fixed('Dismissed', 'store.dismissed')) end
  return true
end

function operations.remove()
  remove(given.id)
  return true
end

-- A draft that never got a record goes, and so do inline boreholes that no job took.
function operations.discard()
  if not get(given.id, 'state') then purge(given.id) end
  for _, id in ipairs(given.inline) do tidy(id) end
  return true
end

function operations.touch()
  touch(given.id)
  return true
end

-- Return the work whose messages seem lost, with how many it could use.
function operations.sweep()
  if not my_turn('sweeping', given.lock_ms) then return {} end
  operations.expire_temporary()
  local stalled, idle = {}, redis.call('LLEN', prefix .. 'queue') == 0
  for _, id in ipairs(redis.call('SMEMBERS', ACTIVE)) do
    local count = claimable(id)
    if count > 0 and (idle or now - get(id, 'kicked') > given.patience_ms) then
      set(id, 'kicked', whole(now))
      stalled[id] = idle and count or 1
    end
  end
  return stalled
end

function operations.backlog()
  local steps, counts = 0, {}
  for _, id in ipairs(redis.call('SMEMBERS', ACTIVE)) do
    local name = get(id, 'kind') .. '/' .. get(id, 'state')
    steps, counts[name] = steps + claimable(id), (counts[name] or 0) + 1
  end
  return { steps = steps, unfinished = counts }
end

-- A worker's name begins with its number of processes.
function operations.slots()
  local slots = 0
  for _, name in ipairs(redis.call('ZRANGEBYSCORE', prefix .. 'workers', whole(now), '+inf')) do
    slots = slots + tonumber(string.match(name, '^%d+'))
  end
  return slots
end

function operations.alive()
  redis.call('ZREMRANGEBYSCORE', prefix .. 'workers', '-inf', whole(now))
  redis.call('ZADD', prefix .. 'workers', whole(now + given.lease_ms), given.name)
  return operations.slots()
end
