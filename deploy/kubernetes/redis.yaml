apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: sandboil-redis
spec:
  replicas: 1
  selector:
    matchLabels: {app: sandboil-redis}
  serviceName: sandboil-redis
  template:
    metadata:
      labels: {app: sandboil-redis}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # they would be named SANDBOIL_*, as the settings are
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        fsGroup: 999
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 60
      containers:
        - name: redis
          image: redis:7.2-bookworm
          command:
            - redis-server
            - /etc/redis/redis.conf
            - --requirepass
            - $(REDISCLI_AUTH)
            - --maxmemory
            - 4gb
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: {name: sandboil, key: redis-password}
          ports:
            - containerPort: 6379
          readinessProbe:
            exec:
              command: [sh, -c, "redis-cli -p 6379 ping | grep -q PONG"]
            timeoutSeconds: 5
          resources:
            requests: {cpu: 500m, memory: 6Gi}
            limits: {memory: 6Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/redis}
            - {name: data, mountPath: /data}
      volumes:
        - name: config
          configMap: {name: sandboil-redis}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 16Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: sandboil-redis
spec:
  selector: {app: sandboil-redis}
  ports:
    - {name: redis, port: 6379}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: sandboil-redis
spec:
  podSelector:
    matchLabels: {app: sandboil-redis}
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - {key: app, operator: In, values: [sandboil-gateway, sandboil-worker]}
      ports:
        - port: 6379
