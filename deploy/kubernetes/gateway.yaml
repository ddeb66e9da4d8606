apiVersion: apps/v1
kind: Deployment
metadata:
  name: sandboil-gateway
spec:
  replicas: 2
  selector:
    matchLabels: {app: sandboil-gateway}
  template:
    metadata:
      labels: {app: sandboil-gateway}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # they would be named SANDBOIL_*, as the settings are
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: gateway
          image: sandboil:local
          command: [sandboil, gateway, --host, 0.0.0.0, --port, "8000"]
          envFrom:
            - configMapRef: {name: sandboil-settings}
            - secretRef: {name: sandboil-bulk, optional: true} # SANDBOIL_BULK_URL and AWS_*
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: sandboil, key: redis-password}
            - name: SANDBOIL_REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@sandboil-redis:6379/0
            - name: SANDBOIL_API_KEYS
              valueFrom:
                secretKeyRef: {name: sandboil, key: api-keys}
          ports:
            - containerPort: 8000
          # Not /ready: without Redis or workers, the gateway should still say so itself.
          readinessProbe:
            httpGet: {path: /health, port: 8000}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /health, port: 8000}
            initialDelaySeconds: 30
            timeoutSeconds: 5
            failureThreshold: 12
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: sandboil-gateway
spec:
  selector: {app: sandboil-gateway}
  ports:
    - {name: http, port: 8000}
